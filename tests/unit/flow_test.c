// One client's window and chain, over a modelled link and on a modelled clock.
#include "server/live/pace.h"
#include "server/stream/encoding/chains.h"
#include "server/stream/hub/flow.h"
#include "tests/support/testing.h"

struct link {
  struct flow flow;
  double round_trip, seconds_a_frame; // the second is what the link or the client can do
  uint64_t tick, first_unacknowledged, sent;
  double free_at, acknowledged_at[WINDOW_LIMIT];
  double held_for[WINDOW_LIMIT];
  bool client_is_slow; // and not the link
  double worst_delay;
  double most_waiting; // seconds of frames that the socket takes; 0 for any
};

// Returns the frames a second that got through.
static double run(struct link *link, double seconds) {
  uint64_t before = link->sent;
  link->worst_delay = 0;
  flow_round_trip(&link->flow, link->round_trip, true);
  for (uint64_t end = link->tick + (uint64_t)(60 * seconds); link->tick < end; link->tick++) {
    double now = (double)link->tick / 60;
    for (; link->first_unacknowledged < link->sent; link->first_unacknowledged++) {
      double at = link->acknowledged_at[link->first_unacknowledged % WINDOW_LIMIT];
      if (at > now)
        break;
      flow_acknowledged(&link->flow, link->first_unacknowledged,
                        link->held_for[link->first_unacknowledged % WINDOW_LIMIT], at);
    }
    if (link->tick % (uint64_t)rate_stride(link->flow.rate_level, 60))
      continue;
    bool room = flow_can_send(&link->flow, 60) &&
                (link->most_waiting == 0 || link->free_at - now < link->most_waiting);
    flow_review(&link->flow, room, 0, now);
    if (!room)
      continue;
    // Each saving after the first takes a third off a frame.
    link->free_at = fmax(link->free_at, now) +
                    link->seconds_a_frame * pow(2.0 / 3, LARGER(link->flow.saving - 1, 0));
    link->held_for[link->sent % WINDOW_LIMIT] = link->client_is_slow ? link->free_at - now : 0;
    link->acknowledged_at[link->sent % WINDOW_LIMIT] = link->free_at + link->round_trip;
    link->worst_delay = fmax(link->worst_delay, link->free_at - now);
    flow_sent(&link->flow, link->sent++, now);
  }
  return (double)(link->sent - before) / seconds;
}

static struct link link_create(double round_trip, double frames_a_second) {
  struct link link = {.round_trip = round_trip, .seconds_a_frame = 1 / frames_a_second};
  flow_init(&link.flow, 0);
  return link;
}

TEST(a_long_round_trip_alone_does_not_lower_the_rate) {
  struct link link = link_create(0.4, 200);
  assert_near(run(&link, 30), 60, 0);
}

TEST(a_slow_client_settles_on_the_chain_that_it_can_take_and_climbs_back) {
  static const double can_take[] = {45, 20, 9}, settles_at[] = {30, 15, 5};
  for (size_t i = 0; i < COUNT_OF(can_take); i++) {
    struct link link = link_create(0.15, can_take[i]);
    run(&link, 120);
    assert_between(run(&link, 600), 0.95 * settles_at[i], 1.15 * settles_at[i]);
    assert_between(link.worst_delay, 0, 0.15 + 4 / can_take[i]);
    link.seconds_a_frame = 0.001;
    run(&link, 45);
    assert_near(run(&link, 10), 60, 0);
  }
}

TEST(a_socket_that_fills_before_the_window_also_leads_to_a_slower_chain) {
  struct link link = link_create(0.15, 8);
  link.most_waiting = 0.15;
  run(&link, 10);
  int slowest = 0;
  for (int second = 0; second < 60; second++) {
    run(&link, 1);
    slowest += link.flow.rate_level == RATE_LEVEL_COUNT - 1;
  }
  assert_in_range(slowest, 50, 60);
}

TEST(delay_does_not_grow_even_below_the_slowest_chain) {
  struct link link = link_create(0.15, 2);
  run(&link, 60);
  assert_near(run(&link, 600), 2, 0.1);
  assert_between(link.worst_delay, 0, 1.5);
}

TEST(one_hiccup_does_not_cost_a_client_its_chain) {
  struct link link = link_create(0.001, 1000);
  run(&link, 5);
  link.free_at += 0.5;
  run(&link, 1);
  assert_near(run(&link, 1), 60, 0);
}

TEST(a_poor_link_costs_precision_before_it_costs_thirty_frames_a_second) {
  static const double can_take[] = {45, 25, 16, 10.5};
  for (size_t i = 0; i < COUNT_OF(can_take); i++) {
    struct link link = link_create(0.15, can_take[i]);
    link.flow.can_save = link.flow.saves_soon = true;
    run(&link, 8);
    int least_saving = SAVING_LIMIT;
    for (int period = 0; period < 60; period++) {
      assert_between(run(&link, 5), 29.5, 45);
      assert_between(link.worst_delay, 0, 0.45);
      least_saving = SMALLER(least_saving, link.flow.saving);
      assert_in_range(link.flow.saving, period < 4 ? 0 : i, i + 2);
    }
    assert_in_range(least_saving, 0, i + 1);
    link.seconds_a_frame = 0.001;
    run(&link, 45);
    assert_near(run(&link, 10), 60, 0);
    assert_int_equal(link.flow.saving, 0);
  }
}

TEST(a_client_that_is_slow_by_itself_gets_fewer_frames_and_no_coarser_ones) {
  struct link link = link_create(0.01, 10);
  link.flow.can_save = link.flow.saves_soon = true;
  run(&link, 20);
  assert_true(link.flow.saving > 0);
  link.client_is_slow = true;
  link.seconds_a_frame = 0.5;
  run(&link, 60);
  for (int second = 0; second < 60; second++) {
    run(&link, 1);
    assert_int_equal(link.flow.saving, 0);
  }
  assert_int_equal(link.flow.rate_level, RATE_LEVEL_COUNT - 1);
}

static double ticks_a_second(struct pace *pace, double *now, double work, double seconds) {
  int ticks = 0;
  for (double end = *now + seconds; *now < end; ticks++) {
    *now += work;
    pace_advance(pace, *now);
    *now = fmax(*now, pace->due);
  }
  return ticks / seconds;
}

TEST(a_slow_machine_slows_the_simulation_and_never_makes_up_for_it) {
  struct pace pace;
  double now = 1e7; // months after the machine started
  pace_init(&pace, 60, now);
  assert_near(ticks_a_second(&pace, &now, 0.01, 10), 60, 0.11);
  assert_near(pace.speed, 1, 0);
  assert_near(ticks_a_second(&pace, &now, 0.04, 10), 25, 0.11);
  assert_near(pace.speed, 25.0 / 60, 0.02);
  assert_true(pace.warned);
  assert_between(ticks_a_second(&pace, &now, 0.001, 1), 60, 64);
  ticks_a_second(&pace, &now, 0.001, 7);
  assert_near(pace.speed, 1, 0);
}
