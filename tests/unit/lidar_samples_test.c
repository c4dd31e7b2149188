// Real scans. They have no labels, so what is expected here was read from plots of them.
#include "server/sensors/lidar/tracker.h"
#include "tests/support/testing.h"

#include <stdio.h>

enum { TRACK_LIMIT = 1024, NPY_HEADER_BYTES = 128 };

struct recording {
  const char *name;
  int beam_count, scan_count;
  float first_degrees, rate;
  int person_count;
  int busy_from, busy_to; // the scans in which all of them are on the move
  int most_tracks;
  float resting_place[2]; // where somebody walks to and stands, hardly seen
};

struct track {
  float first[2], latest[2], farthest;
  int scan_count;
};

static void add_target(struct track *track, const struct lidar_target *target, float rate) {
  if (!track->scan_count++)
    memcpy(track->first, target->at, sizeof track->first);
  else
    assert_between(distance_between(track->latest, target->at), 0, 0.2 + 3 / rate);
  memcpy(track->latest, target->at, sizeof track->latest);
  track->farthest = fmaxf(track->farthest, distance_between(track->first, target->at));
}

static void check_recording(struct recording recording) {
  FILE *file = fopen(sample_path(recording.name).text, "rb");
  require(file && !fseek(file, NPY_HEADER_BYTES, SEEK_SET), "cannot read %s", recording.name);
  static struct lidar_tracker tracker;
  static struct track tracks[TRACK_LIMIT];
  static struct scan scan;
  memset(&tracker, 0, sizeof tracker);
  memset(tracks, 0, sizeof tracks);
  scan = (struct scan){recording.beam_count, recording.first_degrees * (float)M_PI / 180,
                       0.3516f * (float)M_PI / 180, 1};
  int right_count = 0, number = 0;
  uint16_t ranges[BEAM_LIMIT];
  for (; fread(ranges, 2, (size_t)scan.count, file) == (size_t)scan.count; number++) {
    for (int i = 0; i < scan.count; i++) // the least values are error codes
      scan.ranges[i] = ranges[i] < 20 || ranges[i] >= 11000 ? NO_ECHO : ranges[i] / 1000.0f;
    lidar_tracker_take(&tracker, &scan, 1 / recording.rate, false);
    assert_between(tracker.target_count, 0, recording.person_count + 1);
    right_count += number >= recording.busy_from && number < recording.busy_to &&
                   tracker.target_count == recording.person_count;
    for (const struct lidar_target *target = tracker.targets;
         target < tracker.targets + tracker.target_count; target++)
      add_target(&tracks[target->id % TRACK_LIMIT], target, recording.rate);
  }
  fclose(file);
  assert_int_equal(number, recording.scan_count);
  assert_between(right_count / (double)(recording.busy_to - recording.busy_from), 0.95, 1);
  int track_count = 0;
  for (const struct track *track = tracks; track < tracks + TRACK_LIMIT; track++) {
    track_count += track->scan_count > 0;
    // A track on furniture would stay where it began.
    bool is_at_rest = distance_between(track->first, recording.resting_place) < 0.2f;
    require(!track->scan_count || track->farthest > 1 || is_at_rest, "a track stays at %.1f, %.1f",
            track->first[0], track->first[1]);
  }
  assert_between(track_count, recording.person_count, recording.most_tracks);
}

TEST(three_people_on_an_open_floor) {
  check_recording((struct recording){
      "lidar/open-floor.npy", 512, 1265, -90, 10, 3, 80, 1160, 7, {-2.6f, 2.8f}});
}

TEST(people_among_furniture) {
  check_recording((struct recording){"lidar/cluttered.npy", 768, 296, -135, 7.5f, 3, 115, 296, 4});
}
