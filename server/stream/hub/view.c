#include "server/stream/hub/view.h"

#include "protocol/support/memory.h"
#include "server/stream/hub/flow.h"

_Static_assert(SAVING_LIMIT == COARSENESS_LIMIT + 1, "each saving after the first is a coarseness");

struct view view_read(const cJSON *message) {
  struct view view = {(uint32_t)CLAMPED(json_number(message, "epoch", 0), 0, UINT32_MAX),
                      cJSON_IsTrue(json_get(message, "video")),
                      cJSON_IsTrue(json_get(message, "steady"))};
  const cJSON *sizes = json_get(message, "regions");
  const cJSON *size = cJSON_IsArray(sizes) ? sizes->child : NULL;
  for (int r = 0; size && r < REGION_LIMIT; size = size->next, r++) {
    if (cJSON_IsNull(size))
      view.sizes[r] = REGION_UNSEEN;
    else if (cJSON_IsNumber(size))
      view.sizes[r] = (int8_t)CLAMPED(size->valuedouble, 0, VIDEO_SIZE_LIMIT - 1);
  }
  return view;
}

struct selection view_selection(const struct view *view, const struct manifest *manifest,
                                int saving) {
  struct selection selection = {.coarseness = (uint32_t)LARGER(saving - 1, 0),
                                .omits_superseded = true};
  for (uint32_t r = 0; r < manifest->video.region_count; r++)
    selection.omitted_regions |= (uint64_t)(view->video || view->sizes[r] == REGION_UNSEEN) << r;
  return selection;
}

int view_video_size(const struct view *view, const struct manifest *manifest, uint32_t region,
                    int saving) {
  if (!view->video || view->sizes[region] == REGION_UNSEEN)
    return REGION_UNSEEN;
  int last = (int)manifest->video.size_count - 1, asked = SMALLER((int)view->sizes[region], last);
  return asked + (saving * (last - asked) + SAVING_LIMIT - 1) / SAVING_LIMIT;
}

bool view_can_save(const struct view *view, const struct manifest *manifest) {
  return !view->steady &&
         ((view->video && manifest->video.region_count) ||
          selection_within((struct selection){.coarseness = 1}, manifest).coarseness);
}
