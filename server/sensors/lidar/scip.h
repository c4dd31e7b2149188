// Reads a Hokuyo's answers in SCIP 2.0, wherever their bytes are cut.
#pragma once

#include "protocol/support/bytes.h"
#include "server/sensors/lidar/scan.h"

enum scip_answer {
  SCIP_NONE,
  SCIP_STOPPED,    // to QT
  SCIP_PARAMETERS, // to PP; `request` now holds the command that starts scans
  SCIP_SCAN,
};

enum { SCIP_DMIN, SCIP_DMAX, SCIP_ARES, SCIP_AMIN, SCIP_AMAX, SCIP_AFRT, SCIP_PARAMETER_COUNT };

// Zero is a new connection.
struct scip {
  char request[20];
  struct scan scan;
  uint32_t stamp; // of the scan: the device's milliseconds, in 24 bits
  char fault[80]; // what was last wrong, for the caller to clear

  char line[128];
  int length, line_number;
  enum scip_answer reading; // none for an answer that is passed over
  long parameters[SCIP_PARAMETER_COUNT], nearest, farthest;
  int character_count;
  uint32_t value;
};

// Takes bytes up to the end of the next good answer. None means that all were taken.
enum scip_answer scip_read(struct scip *scip, struct reader *input);
