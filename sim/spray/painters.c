#include "sim/spray/painters.h"

#include "sim/support/random.h"

// What quiet ticks have not used may be spent at once, up to this many ticks' worth.
#define BURST_TICKS 10.0
#define UNDO_WORK 500.0
// Set aside for an undo until it is done, and its true cost is known.
#define UNDO_WORK_GUESS 30000.0
// No pass starts beyond this, which holds a tick's read-back to about 32 MB at any effort.
enum { TICK_TILE_LIMIT = 32768 };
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
static bool make_pass(struct painters *painters, struct order *order, struct can *can) {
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
    painters->work_spent += can_spray(can, &pass);
  return !more;
}

// Gives the GPU all the passes that this tick can afford. Returns the last order that it reached.
static uint64_t start_orders(struct painters *painters, struct can *can, double work_limit) {
  uint64_t last = painters->orders_done;
  double set_aside = 0;
  while (painters->orders_done < painters->order_count &&
         painters->work_spent + set_aside < work_limit && can->sprayed_count < TICK_TILE_LIMIT) {
    last = painters->orders_done + 1;
    struct order *order = &painters->orders[last % ORDER_LIMIT];
    set_aside += order->is_undo ? UNDO_WORK_GUESS : 0;
    painters->orders_done += order->is_undo || make_pass(painters, order, can);
    order->sprayed_end = can->sprayed_count;
  }
  return last;
}

// Paint and undos reach the canvas in the order in which they were asked for.
static void finish_orders(struct painters *painters, uint64_t first, uint64_t last,
                          const struct can *can, struct canvas *canvas) {
  size_t laid = 0;
  for (uint64_t number = first; number <= last; number++) {
    const struct order *order = &painters->orders[number % ORDER_LIMIT];
    struct stroke *stroke = stroke_at(painters, order->stroke);
    if (order->is_undo) {
      painters->work_spent += undo(painters, order, canvas);
    } else if (stroke && order->passes_made) {
      can_lay(can, laid, order->sprayed_end, canvas, &stroke->trace);
      // One that fell on another simulation's object counts too, so that all undo the same stroke.
      stroke->counts |= order->has_hit || stroke->trace.first_coat;
    }
    laid = order->sprayed_end;
  }
}

void painters_work(struct painters *painters, struct can *can, struct canvas *canvas,
                   double allowance) {
  painters->work_spent = fmax(painters->work_spent - allowance, 0);
  uint64_t first = painters->orders_done + 1;
  uint64_t last = start_orders(painters, can, BURST_TICKS * allowance);
  if (can_read_back(can))
    finish_orders(painters, first, last, can, canvas);
  painters->tick++;
}
