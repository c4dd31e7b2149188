#include "sim/spray/painters.h"

#include "protocol/support/random.h"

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
  return number && stroke->coats.stroke == number ? (struct stroke *)stroke : NULL;
}

uint64_t painters_stroke_for(const struct painters *painters, const struct event *event) {
  const struct stroke *stroke;
  for (uint64_t n = painters->stroke_count; event->id && (stroke = stroke_at(painters, n)); n--)
    if (stroke->open && stroke->id == event->id && stroke->sender == event->sender &&
        painters->tick - stroke->heard_at < SILENCE_TICK_LIMIT)
      return n;
  return painters->stroke_count + 1;
}

static struct request *add_request(struct painters *painters) {
  bool full = painters->request_count - painters->requests_done == REQUEST_LIMIT;
  painters->overrun |= full;
  return full ? NULL : &painters->requests[++painters->request_count % REQUEST_LIMIT];
}

// While the can is behind, a stroke cuts a corner rather than lengthen the queue.
static struct request *request_to_redirect(struct painters *painters, uint64_t stroke) {
  uint64_t latest = painters->latest_requests[stroke % STROKE_LIMIT];
  struct request *request = &painters->requests[latest % REQUEST_LIMIT];
  bool waits = latest > painters->requests_done && request->stroke == stroke &&
               request->tick < painters->tick;
  return waits && !request->is_first && !request->passes_made ? request : NULL;
}

void painters_spray(struct painters *painters, const struct touch *touch, const struct aim *aim) {
  const struct event *event = touch->event;
  uint64_t number = painters_stroke_for(painters, event);
  struct stroke *stroke = &painters->strokes[number % STROKE_LIMIT];
  bool is_first = number > painters->stroke_count;
  struct request *request = request_to_redirect(painters, number);
  if (!request) {
    request = add_request(painters);
    if (!request)
      return;
    *request = (struct request){number, painters->tick, .is_first = is_first};
    painters->latest_requests[number % STROKE_LIMIT] = painters->request_count;
  }
  if (is_first) {
    *stroke = (struct stroke){{number}, event->id, event->sender, .open = event->id != 0};
    painters->stroke_count++;
  }
  stroke->heard_at = painters->tick;
  request->aim = *aim;
  request->has_hit |= touch->object != NULL;
}

void painters_release(struct painters *painters, const struct event *event) {
  struct stroke *stroke;
  for (uint64_t n = painters->stroke_count; (stroke = stroke_at(painters, n)); n--)
    if (stroke->sender == event->sender && (!event->id || stroke->id == event->id))
      stroke->open = false;
}

// It also ends the sender's strokes, so that what they spray next is not undone with the old.
void painters_undo(struct painters *painters, uint32_t sender) {
  struct request *request = add_request(painters);
  if (!request)
    return;
  *request =
      (struct request){painters->stroke_count, painters->tick, .is_undo = true, .sender = sender};
  painters_release(painters, &(struct event){.sender = sender});
}

static double undo(struct painters *painters, const struct request *request,
                   struct canvas *canvas) {
  struct stroke *stroke;
  for (uint64_t n = request->stroke; (stroke = stroke_at(painters, n)); n--) {
    if (stroke->undoable && stroke->sender == request->sender) {
      stroke->undoable = false;
      return UNDO_WORK + (double)canvas_undo(canvas, &stroke->coats) * TILE_TEXELS / 4;
    }
  }
  return UNDO_WORK;
}

// Returns whether the order is done.
static bool make_pass(struct painters *painters, struct request *request, struct can *can) {
  struct stroke *stroke = stroke_at(painters, request->stroke);
  if (!stroke || painters->tick - request->tick > WAIT_TICK_LIMIT) {
    painters->overrun = true;
    return true;
  }
  struct pass pass;
  bool more = stroke_advance(stroke, &request->aim, request->passes_made++, &pass);
  uint64_t random = can->simulation->seed + request->stroke;
  pass.seed = (uint32_t)random_bits(&random);
  if (pass.flow > 0)
    painters->work_spent += can_spray(can, &pass);
  return !more;
}

// Gives the GPU all the passes that this tick can afford. Returns the last request that it reached.
static uint64_t start_requests(struct painters *painters, struct can *can, double work_limit) {
  uint64_t last = painters->requests_done;
  double set_aside = 0;
  while (painters->requests_done < painters->request_count &&
         painters->work_spent + set_aside < work_limit && can->sprayed_count < TICK_TILE_LIMIT) {
    last = painters->requests_done + 1;
    struct request *request = &painters->requests[last % REQUEST_LIMIT];
    set_aside += request->is_undo ? UNDO_WORK_GUESS : 0;
    painters->requests_done += request->is_undo || make_pass(painters, request, can);
    request->sprayed_end = can->sprayed_count;
  }
  return last;
}

// Paint and undos reach the canvas in the order in which they were asked for.
static void finish_requests(struct painters *painters, uint64_t first, uint64_t last,
                            const struct can *can, struct canvas *canvas) {
  size_t laid = 0;
  for (uint64_t number = first; number <= last; number++) {
    const struct request *request = &painters->requests[number % REQUEST_LIMIT];
    struct stroke *stroke = stroke_at(painters, request->stroke);
    if (request->is_undo) {
      painters->work_spent += undo(painters, request, canvas);
    } else if (stroke && request->passes_made) {
      can_lay(can, laid, request->sprayed_end, canvas, &stroke->coats);
      // One that fell on another simulation's object counts too, so that all undo the same stroke.
      stroke->undoable |= request->has_hit || stroke->coats.first_coat;
    }
    laid = request->sprayed_end;
  }
}

void painters_work(struct painters *painters, struct can *can, struct canvas *canvas,
                   double allowance) {
  painters->work_spent = fmax(painters->work_spent - allowance, 0);
  uint64_t first = painters->requests_done + 1;
  uint64_t last = start_requests(painters, can, BURST_TICKS * allowance);
  if (can_read_back(can))
    finish_requests(painters, first, last, can, canvas);
  painters->tick++;
}
