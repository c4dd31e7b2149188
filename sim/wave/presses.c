#include "sim/wave/presses.h"

// Of a finger's dent: how much the surface takes a moment to follow, and so sends out as a ring.
#define RING_SHARE 0.35f

static void let_go(struct presses *presses, struct sheet *sheet, struct press *press) {
  struct dent dent = press->is_shown ? press->shown : press->wanted;
  if (press->is_shown)
    sheet_dent(sheet, dent.spot, -dent.height);
  sheet_lift(sheet, dent.spot, dent.height);
  bool leaves_rounding = press->is_shown && presses->count == 1;
  *press = presses->items[--presses->count];
  if (leaves_rounding)
    point_values_fill(&sheet->solver.dents, NULL, sheet->lattice.laplacian.count);
}

static struct press *stalest(struct press *a, struct press *b) {
  return a && a->last_event < b->last_event ? a : b;
}

static struct press *find_or_add(struct presses *presses, struct sheet *sheet,
                                 const struct event *event) {
  struct press *of_all = NULL, *of_own = NULL;
  int own = 0;
  for (struct press *press = presses->items; press < presses->items + presses->count; press++) {
    of_all = stalest(of_all, press);
    if (press->sender != event->sender)
      continue;
    if (press->id == event->id)
      return press;
    of_own = stalest(of_own, press);
    own++;
  }
  if (event->sender && own >= SENDER_PRESS_LIMIT)
    let_go(presses, sheet, of_own);
  else if (presses->count == PRESS_LIMIT)
    let_go(presses, sheet, of_all);
  presses->items[presses->count] =
      (struct press){event->sender, event->id, .ripples = !event->strength.given};
  return &presses->items[presses->count++];
}

void presses_hold(struct presses *presses, struct sheet *sheet, const struct event *event,
                  struct dent dent) {
  struct press *press = find_or_add(presses, sheet, event);
  press->wanted = dent;
  press->last_event = ++presses->event_count;
}

void presses_release(struct presses *presses, struct sheet *sheet, const struct event *event) {
  for (int i = presses->count - 1; i >= 0; i--) {
    struct press *press = &presses->items[i];
    if (press->sender == event->sender && (!event->id || press->id == event->id))
      let_go(presses, sheet, press);
  }
}

static bool dents_agree(struct dent a, struct dent b) {
  return a.height == b.height && a.spot.start == b.spot.start && a.spot.radius == b.spot.radius &&
         glm_vec3_eqv(a.spot.centre, b.spot.centre);
}

// When a dent moves, the surface stays where it was and the difference runs off as a wake.
static void show(struct press *press, struct sheet *sheet) {
  struct dent from = press->shown, to = press->wanted;
  sheet_dent(sheet, to.spot, to.height);
  if (press->is_shown) {
    sheet_dent(sheet, from.spot, -from.height);
    sheet_lift(sheet, from.spot, from.height);
    sheet_lift(sheet, to.spot, -to.height);
  } else if (press->ripples) {
    sheet_lift(sheet, to.spot, -RING_SHARE * to.height);
  }
  press->shown = to;
  press->is_shown = true;
}

// They take turns to go first, in case there is no time for all.
void presses_step(struct presses *presses, struct sheet *sheet) {
  presses->steps++;
  for (int i = 0; i < presses->count && (!i || sheet_has_time(sheet)); i++) {
    struct press *press =
        &presses->items[(presses->steps + (uint64_t)i) % (uint64_t)presses->count];
    if (!press->is_shown || !dents_agree(press->shown, press->wanted))
      show(press, sheet);
  }
}
