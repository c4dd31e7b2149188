// People who cross a furnished room, as the director's crowd gives them. LIDAR_SEEDS=FIRST,COUNT
// tries other rooms than the usual ones.
#include "protocol/support/random.h"
#include "server/live/director/crowd.h"
#include "tests/support/testing.h"
#include "tests/unit/clear_mot.h"

#include <stdio.h>

enum { STEPS_A_SECOND = 120, SECONDS = 30, EARLY_SECONDS = 2 };

struct trial {
  const struct lidar_model *model;
  int lidar_count, visitor_count;
  bool is_heedless, is_at_waist;
};

static void report_to(struct crowd *crowd, uint32_t source, const struct simulated_lidar *lidar) {
  struct sighting sightings[WALKER_LIMIT];
  int count = 0;
  for (int i = 0; i < lidar->tracker.target_count; i++) {
    double place[2];
    simulated_lidar_locate(lidar, i, place);
    const struct lidar_target *target = &lidar->tracker.targets[i];
    if (fabs(place[0]) < 5.1 && fabs(place[1]) < 4.1)
      sightings[count++] =
          (struct sighting){target->id, {(float)place[0], 0, (float)place[1]}, target->weight};
  }
  crowd_see_all(crowd, source, sightings, count);
}

// Everybody is there from the first scan, and each lidar is a little off its given place.
static struct clear_mot run_trial(struct trial trial, uint64_t seed) {
  static const double places[][3] = {
      {0.5, 3.9, 0}, {-4.9, -3.9, 135}, {4.9, -3, -100}, {-4.9, 3, 80}};
  struct lidar_room room = {seed, .is_heedless = trial.is_heedless};
  lidar_room_furnish(&room);
  for (int i = 0; i < trial.visitor_count; i++)
    lidar_room_add_roamer(&room)->figure = trial.is_at_waist ? FIGURE_WAIST
                                           : i % 5 == 4      ? FIGURE_SKIRT
                                                             : FIGURE_LEGS;
  struct simulated_lidar *lidars[4];
  struct sensor_placement given[4], real[4];
  for (int i = 0; i < trial.lidar_count; i++) {
    lidars[i] = simulated_lidar_new(*trial.model, places[i][0], places[i][1], places[i][2]);
    given[i] = real[i] = lidars[i]->sensor.placement;
    given[i].position[i % 2] += random_between(&room.random, -0.03, 0.03);
    given[i].heading += random_between(&room.random, -0.5, 0.5);
  }
  struct crowd *crowd = allocate(1, sizeof *crowd);
  struct clear_mot mot = {0};
  int period = (int)(STEPS_A_SECOND / trial.model->rate);
  for (int step = 0; step < (EARLY_SECONDS + SECONDS) * STEPS_A_SECOND; step++) {
    lidar_room_advance(&room, 1.0 / STEPS_A_SECOND);
    for (int i = 0; i < trial.lidar_count; i++) {
      if ((step + 5 * i) % period)
        continue;
      lidars[i]->sensor.placement = real[i];
      simulated_lidar_scan(lidars[i], &room);
      lidars[i]->sensor.placement = given[i];
      report_to(crowd, FIRST_SENSOR_SOURCE + (uint32_t)i, lidars[i]);
    }
    if (step % 2)
      crowd_advance(crowd, 2.0 / STEPS_A_SECOND);
    if (step % 12 == 11 && step >= EARLY_SECONDS * STEPS_A_SECOND) // ten times a second
      clear_mot_add(&mot, &room, &crowd->people);
  }
  for (int i = 0; i < trial.lidar_count; i++)
    free(lidars[i]);
  free(crowd);
  return mot;
}

static void check_trials(struct trial trial, int seed_count, double least_accuracy) {
  char *seeds = getenv("LIDAR_SEEDS");
  long first = seeds ? strtol(seeds, &seeds, 10) : 1;
  long count = seeds && *seeds ? strtol(seeds + 1, NULL, 10) : seed_count;
  struct clear_mot all = {0};
  double worst = 1;
  for (long seed = first; seed < first + count; seed++) {
    struct clear_mot mot = run_trial(trial, (uint64_t)seed);
    worst = fmin(worst, clear_mot_accuracy(&mot));
    all = (struct clear_mot){all.present + mot.present, all.missed + mot.missed,
                             all.false_alarms + mot.false_alarms, all.switches + mot.switches,
                             all.error_sum + mot.error_sum};
  }
  printf("MOTA %.3f, at worst %.3f; %.3f m off; %ld missed, %ld false and %ld switches in %ld\n",
         clear_mot_accuracy(&all), worst, clear_mot_mean_error(&all), all.missed, all.false_alarms,
         all.switches, all.present);
  assert_between(clear_mot_accuracy(&all), least_accuracy, 1);
  assert_between(clear_mot_mean_error(&all), 0, 0.15);
}

TEST(the_measure_counts_misses_false_alarms_and_switches) {
  struct lidar_room room = {0};
  lidar_room_add(&room, 0, 0);
  lidar_room_add(&room, 0.6, 0);
  struct clear_mot mot = {0};
  // The nearest pair is not in the best matching.
  clear_mot_add(&mot, &room, &(struct people){2, {{1, {0.2f}}, {2, {-0.4f}}}});
  // The old matches hold, though the other way round is nearer.
  clear_mot_add(&mot, &room, &(struct people){2, {{1, {0.2f}}, {2, {0.4f}}}});
  assert_true(mot.missed == 0 && mot.false_alarms == 0 && mot.switches == 0);
  clear_mot_add(&mot, &room, &(struct people){3, {{3}, {1, {1.2f}}, {4, {0.6f}, .gone = true}}});
  assert_true(mot.missed == 1 && mot.false_alarms == 1 && mot.switches == 1);
  assert_near(clear_mot_accuracy(&mot), 0.5, 1e-9);
  assert_near(clear_mot_mean_error(&mot), 1.6 / 5, 1e-6);
}

TEST(ten_people_with_one_lidar) {
  check_trials((struct trial){&fine_lidar, 1, 10}, 4, 0.9);
}

TEST(ten_people_who_walk_through_each_other) {
  check_trials((struct trial){&fine_lidar, 1, 10, .is_heedless = true}, 2, 0.9);
}

TEST(ten_people_with_one_slow_lidar) {
  check_trials((struct trial){&slow_lidar, 1, 10}, 4, 0.9);
}

TEST(ten_people_with_two_lidars) {
  check_trials((struct trial){&fine_lidar, 2, 10}, 2, 0.9);
}

TEST(ten_people_with_three_coarse_lidars) {
  check_trials((struct trial){&coarse_lidar, 3, 10}, 2, 0.9);
}

TEST(ten_people_with_two_lidars_at_the_waist) {
  check_trials((struct trial){&fine_lidar, 2, 10, .is_at_waist = true}, 1, 0.9);
}

TEST(fifty_people_with_four_lidars) {
  check_trials((struct trial){&fine_lidar, 4, 50}, 1, 0.7);
}
