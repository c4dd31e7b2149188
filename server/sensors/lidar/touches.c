#include "server/sensors/lidar/touches.h"

#include <stddef.h>

#define FINGERS_GAP 0.12f // metres between blobs that are one hand
#define BODY_GAP 0.3f
#define WIDEST_HAND 0.22f
#define JUMP_METRES 0.2f
#define SAME_ECHO_METRES 0.04f
#define FASTEST_HAND 3.0f // metres a second, beyond what was foreseen
#define LIFT_SECONDS 0.06f
#define HAND_PATIENCE 30.0f

// Blobs that are one hand, or one body.
struct contact {
  float at[2], width;
  bool is_sure, is_taken;
};

static bool belong_together(const struct echoes *echoes, const struct blob *a,
                            const struct blob *b) {
  float gap = fminf(distance_between(echoes->at[a->last], echoes->at[b->first]),
                    distance_between(echoes->at[a->first], echoes->at[b->last]));
  gap = fminf(gap, distance_between(a->at, b->at) - (a->length + b->length) / 2);
  return gap < (fmaxf(a->length, b->length) > WIDEST_HAND ? BODY_GAP : FINGERS_GAP);
}

// Each contact grows from its first blob, through all that belong with one of its own.
static int find_contacts(struct contact *contacts, const struct echoes *echoes,
                         const struct blob *blobs, int count) {
  bool is_used[BLOB_LIMIT];
  for (int i = 0; i < count; i++) // between fingers, beams end anywhere
    is_used[i] = blobs[i].is_cut && (blobs[i].is_single || blobs[i].last - blobs[i].first < 3);
  int members[BLOB_LIMIT], found = 0;
  for (int first = 0; first < count && found < WALL_TOUCH_LIMIT; first++) {
    if (is_used[first])
      continue;
    struct contact *contact = &contacts[found++];
    *contact = (struct contact){0};
    members[0] = first;
    for (int i = 0, member_count = 1; i < member_count; i++) {
      const struct blob *blob = &blobs[members[i]];
      contact->width += blob->width;
      contact->is_sure |= !blob->is_single;
      for (int axis = 0; axis < 2; axis++)
        contact->at[axis] += (blob->at[axis] - contact->at[axis]) * blob->width / contact->width;
      for (int other = first + 1; other < count; other++) {
        if (!is_used[other] && belong_together(echoes, blob, &blobs[other])) {
          is_used[other] = true;
          members[member_count++] = other;
        }
      }
    }
  }
  return found;
}

static void move(struct wall_touch *touch, struct contact *contact) {
  for (int axis = 0; axis < 2; axis++) {
    float speed = (contact->at[axis] - touch->at[axis]) / touch->unseen;
    touch->velocity[axis] += (speed - touch->velocity[axis]) / 2;
    // Smoothing steadies a hand at rest, and gives way to one that moves.
    float off = contact->at[axis] - touch->at[axis];
    touch->at[axis] += off * fminf(0.3f + fabsf(off) / 0.05f, 1);
  }
  touch->unseen = 0;
  touch->missed_scans = 0;
  touch->is_sure = touch->is_sure || contact->is_sure || ++touch->seen_scans == 2;
  contact->is_taken = true;
}

static bool match_nearest(struct wall_touches *touches, struct contact *contacts, int count) {
  struct wall_touch *mover = NULL;
  struct contact *goal = NULL;
  float least = INFINITY;
  for (struct wall_touch *touch = touches->items; touch < touches->items + touches->count;
       touch++) {
    float ahead[2] = {touch->at[0] + touch->velocity[0] * touch->unseen,
                      touch->at[1] + touch->velocity[1] * touch->unseen};
    for (int i = 0; i < count && touch->missed_scans; i++) {
      float distance = distance_between(ahead, contacts[i].at);
      float reach = JUMP_METRES + FASTEST_HAND * touch->unseen + contacts[i].width / 2;
      if (!touch->is_sure && !contacts[i].is_sure)
        reach = SAME_ECHO_METRES;
      if (!contacts[i].is_taken && distance < fminf(least, reach)) {
        mover = touch;
        goal = &contacts[i];
        least = distance;
      }
    }
  }
  if (mover)
    move(mover, goal);
  return mover;
}

// A hand counts at once. A single echo may be dust, and must come three times.
void wall_touches_follow(struct wall_touches *touches, const struct echoes *echoes,
                         const struct blob *blobs, int count, float seconds, float *patience) {
  for (int i = 0; i < count; i++)
    for (int beam = blobs[i].first; beam <= blobs[i].last && !blobs[i].is_single; beam++)
      patience[beam] = HAND_PATIENCE;
  struct contact contacts[WALL_TOUCH_LIMIT];
  int contact_count = find_contacts(contacts, echoes, blobs, count);
  for (int i = 0; i < touches->count; i++) {
    touches->items[i].unseen += seconds;
    touches->items[i].missed_scans++;
  }
  while (match_nearest(touches, contacts, contact_count))
    ;
  for (int i = touches->count - 1; i >= 0; i--) {
    struct wall_touch *touch = &touches->items[i];
    if (touch->is_sure ? touch->missed_scans > 1 && touch->unseen > LIFT_SECONDS
                       : touch->missed_scans > 0)
      *touch = touches->items[--touches->count];
  }
  for (int i = 0; i < contact_count && touches->count < WALL_TOUCH_LIMIT; i++)
    if (!contacts[i].is_taken)
      touches->items[touches->count++] = (struct wall_touch){++touches->last_id,
                                                             {contacts[i].at[0], contacts[i].at[1]},
                                                             .is_sure = contacts[i].is_sure};
}

int wall_touches_list(const struct wall_touches *touches,
                      struct lidar_target targets[WALL_TOUCH_LIMIT]) {
  int count = 0;
  for (const struct wall_touch *touch = touches->items; touch < touches->items + touches->count;
       touch++)
    if (touch->is_sure)
      targets[count++] = (struct lidar_target){touch->id, {touch->at[0], touch->at[1]}, 1};
  return count;
}
