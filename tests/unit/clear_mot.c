#include "tests/unit/clear_mot.h"

#define MATCH_METRES 0.5
#define UNMATCHED 1000.0
enum { SIDE = PERSON_LIMIT + 1 };

static double error_of(const struct visitor *visitor, const struct person *person) {
  double error = hypot(visitor->at[0] - person->position[0], visitor->at[1] - person->position[2]);
  return !person->gone && error <= MATCH_METRES ? error : UNMATCHED;
}

// The Hungarian method, which counts from 1. `rows` gives the one that each column gets.
static void assign(double costs[SIDE][SIDE], int size, int rows[SIDE]) {
  double row_prices[SIDE] = {0}, prices[SIDE] = {0};
  for (int row = 1; row <= size; row++) {
    double slack[SIDE];
    int from[SIDE] = {0}, column = 0;
    bool is_reached[SIDE] = {0};
    for (int i = 0; i <= size; i++)
      slack[i] = INFINITY;
    for (rows[0] = row; rows[column];) {
      is_reached[column] = true;
      int next = 0, current = rows[column];
      for (int i = 1; i <= size; i++) {
        double cost = costs[current][i] - row_prices[current] - prices[i];
        if (!is_reached[i] && cost < slack[i]) {
          slack[i] = cost;
          from[i] = column;
        }
        if (!is_reached[i] && (!next || slack[i] < slack[next]))
          next = i;
      }
      double step = slack[next];
      for (int i = 0; i <= size; i++) {
        row_prices[rows[i]] += is_reached[i] ? step : 0;
        *(is_reached[i] ? &prices[i] : &slack[i]) -= step;
      }
      column = next;
    }
    for (; column; column = from[column])
      rows[column] = rows[from[column]];
  }
}

// Matches that still hold are kept, and the others are made so that their errors' sum is least.
void clear_mot_add(struct clear_mot *mot, const struct lidar_room *room,
                   const struct people *people) {
  static double costs[SIDE][SIDE];
  int size = room->visitor_count > people->count ? room->visitor_count : people->count;
  for (int v = 0; v < size; v++) {
    for (int p = 0; p < size; p++) {
      bool both = v < room->visitor_count && p < people->count;
      double error = both ? error_of(&room->visitors[v], &people->items[p]) : UNMATCHED;
      bool holds = error < UNMATCHED && people->items[p].id == mot->latest_ids[v];
      costs[v + 1][p + 1] = holds ? error - 10 * UNMATCHED : error;
    }
  }
  int rows[SIDE] = {0}, matched = 0;
  assign(costs, size, rows);
  for (int p = 0; p < people->count; p++) {
    const struct person *person = &people->items[p];
    int v = rows[p + 1] - 1;
    if (costs[v + 1][p + 1] == UNMATCHED) {
      mot->false_alarms += !person->gone;
      continue;
    }
    matched++;
    mot->error_sum += error_of(&room->visitors[v], person);
    mot->switches += mot->latest_ids[v] && mot->latest_ids[v] != person->id;
    mot->latest_ids[v] = person->id;
  }
  mot->present += room->visitor_count;
  mot->missed += room->visitor_count - matched;
}

double clear_mot_accuracy(const struct clear_mot *mot) {
  return 1 - (double)(mot->missed + mot->false_alarms + mot->switches) / (double)mot->present;
}

double clear_mot_mean_error(const struct clear_mot *mot) {
  return mot->error_sum / (double)(mot->present - mot->missed);
}
