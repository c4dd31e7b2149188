#include "sim/spray/painters.h"

#include "sim/support/random.h"

// What quiet ticks have not used may be spent at once, up to this many ticks' worth.
#define BURST_TICKS 10.0
#define UNDO_WORK 500.0
// Paint that has waited this long would only baffle, and a stroke this quiet has lost its release.
enum { WAIT_TICK_LIMIT = 300, SILENCE_TICK_LIMIT = 600 };

static struct stroke *stroke_at(const struct painters *painters, uint64_t number) {
  const struct stroke *stroke = &painters->strokes[number % STROKE_LIMIT];
  return number && stroke->trace.stroke == number ? (struct stroke *)stroke : NULL;
}

uint64_t painters_stroke_for(const struct painters *painters, const struct event *event) {
  const struct stroke *stroke;
  for (uint64_t n = painters->stroke_count; event->id && (stroke = stroke_at(painters, n)); n--)
    if (stroke->open && stroke->id == event->id && stroke->sender == event->sender &&
        painters->tick - stroke->heard_at < SILENCE_TICK_LIMIT)
      return n;
  return painters->stroke_count + 1;
}

static struct order *add_order(struct painters *painters) {
  bool full = painters->order_count - painters->orders_done == ORDER_LIMIT;
  painters->overrun |= full;
  return full ? NULL : &painters->orders[++painters->order_count % ORDER_LIMIT];
}

// While the can is behind, a stroke cuts a corner rather than lengthen the queue.
static struct order *order_to_redirect(struct painters *painters, uint64_t stroke) {
  uint64_t latest = painters->latest_orders[stroke % STROKE_LIMIT];
  struct order *order = &painters->orders[latest % ORDER_LIMIT];
  bool waits =
      latest > painters->orders_done && order->stroke == stroke && order->tick < painters->tick;
  return waits && !order->is_first && !order->passes_made ? order : NULL;
}

void painters_spray(struct painters *painters, const struct touch *touch, const struct aim *aim) {
  const struct event *event = touch->event;
  uint64_t number = painters_stroke_for(painters, event);
  struct stroke *stroke = &painters->strokes[number % STROKE_LIMIT];
  bool is_first = number > painters->stroke_count;
  struct order *order = order_to_redirect(painters, number);
  if (!order) {
    order = add_order(painters);
    if (!order)
      return;
    *order = (struct order){number, painters->tick, .is_first = is_first};
    painters->latest_orders[number % STROKE_LIMIT] = painters->order_count;
  }
  if (is_first) {
    *stroke = (struct stroke){{number}, event->id, event->sender, .open = event->id != 0};
    painters->stroke_count++;
  }
  stroke->heard_at = painters->tick;
  order->aim = *aim;
  order->has_hit |= touch->object != NULL;
}

void painters_release(struct painters *painters, const struct event *event) {
  struct stroke *stroke;
  for (uint64_t n = painters->stroke_count; (stroke = stroke_at(painters, n)); n--)
    if (stroke->sender == event->sender && (!event->id || stroke->id == event->id))
      stroke->open = false;
}

// It also ends the sender's strokes, so that what they spray next is not undone with the old.
void painters_undo(struct painters *painters, uint32_t sender) {
  struct order *order = add_order(painters);
  if (!order)
    return;
  *order =
      (struct order){painters->stroke_count, painters->tick, .is_undo = true, .sender = sender};
  painters_release(painters, &(struct event){.sender = sender});
}

static double undo(struct painters *painters, const struct order *order, struct canvas *canvas) {
  struct stroke *stroke;
  for (uint64_t n = order->stroke; (stroke = stroke_at(painters, n)); n--) {
    if (stroke->counts && stroke->sender == order->sender) {
      stroke->counts = false;
      return UNDO_WORK + (double)canvas_undo(canvas, &stroke->trace) * TILE_TEXELS / 4;
    }
  }
  return UNDO_WORK;
}

// Returns whether the order is done.
static bool make_pass(struct painters *painters, struct order *order, struct can *can,
                      struct canvas *canvas) {
  struct stroke *stroke = stroke_at(painters, order->stroke);
  if (!stroke || painters->tick - order->tick > WAIT_TICK_LIMIT) {
    painters->overrun = true;
    return true;
  }
  struct pass pass;
  bool more = stroke_advance(stroke, &order->aim, order->passes_made++, &pass);
  uint64_t random = can->simulation->seed + order->stroke;
  pass.seed = (uint32_t)random_bits(&random);
  if (pass.flow > 0)
    painters->work_spent += can_spray(can, &pass, canvas, &stroke->trace);
  // One that fell on another simulation's object counts too, so that all undo the same stroke.
  stroke->counts |= order->has_hit || stroke->trace.first_coat;
  return !more;
}

void painters_work(struct painters *painters, struct can *can, struct canvas *canvas,
                   double allowance) {
  painters->work_spent = fmax(painters->work_spent - allowance, 0);
  while (painters->orders_done < painters->order_count &&
         painters->work_spent < BURST_TICKS * allowance) {
    struct order *order = &painters->orders[(painters->orders_done + 1) % ORDER_LIMIT];
    if (order->is_undo)
      painters->work_spent += undo(painters, order, canvas);
    painters->orders_done += order->is_undo || make_pass(painters, order, can, canvas);
  }
  painters->tick++;
}
