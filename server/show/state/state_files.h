// The JSON files of the state folder.
#pragma once

// Constant, the newest version, names as a pattern, and what is in them.
#define STATE_FILES(X)                                                              \
  X(STATE_VERSION, 1, "state.json", "the scene, changed parameters and presets")    \
  X(TOKENS_VERSION, 1, "tokens.json", "the links' tokens")                          \
  X(TRUST_VERSION, 1, "trusted.json", "which projectors are trusted")               \
  X(CALIBRATION_VERSION, 3, "calibration.json", "the calibration")                  \
  X(MEASUREMENTS_VERSION, 1, "quality.json", "the measured quality")                \
  X(FAULTS_VERSION, 1, "shaders.json", "which shaders were set aside")              \
  X(OPENING_VERSION, 1, "hours.json", "the opening hours")                          \
  X(NUMBERS_VERSION, 1, "numbers.json", "the numbers of the projectors' computers") \
  X(PLACEMENTS_VERSION, 1, "sensors.json", "where the sensors are")                 \
  X(SKETCHES_VERSION, 1, "sketches/*.json", "a sketch, or the rules for them")

enum {
#define X(constant, version, ...) constant = (version),
  STATE_FILES(X)
#undef X
};
