#include "server/room/lenses.h"

#include "server/show/room/lens.h"

const cJSON *corrected_points(const cJSON *corrections, const char *name) {
  return json_get(json_get(corrections, name), "points");
}

static bool find(const cJSON *projector, const cJSON *list, struct lens_finding *finding,
                 struct error *error) {
  struct lens_points points;
  *finding = (struct lens_finding){0};
  json_to_numbers(json_get(projector, "resolution"), points.resolution, 2);
  return lens_points_read(&points, list, error) && lens_find(&points, finding, error);
}

static void describe_problem(cJSON *entry, const struct lens_finding *finding,
                             const struct error *error) {
  cJSON_DeleteItemFromObjectCaseSensitive(entry, "error");
  json_put(entry, "errors", lens_errors_to_json(finding));
  cJSON_AddStringToObject(entry, "problem", error->message);
  cJSON *suspects = cJSON_AddArrayToObject(entry, "suspects");
  for (int i = 0; i < finding->measured; i++)
    if (finding->suspects[i])
      cJSON_AddItemToArray(suspects, cJSON_CreateNumber(i));
}

bool lenses_update(cJSON *lenses, const cJSON *projector, const cJSON *corrections,
                   const cJSON *saved) {
  const char *name = json_text(projector, "name", "");
  const cJSON *own = json_get(projector, "points"), *wanted = corrected_points(corrections, name);
  if (!own)
    return false;
  if (!wanted)
    cJSON_DeleteItemFromObjectCaseSensitive(lenses, name);
  cJSON *entry = json_branch(lenses, name);
  cJSON_DeleteItemFromObjectCaseSensitive(entry, "problem");
  cJSON_DeleteItemFromObjectCaseSensitive(entry, "suspects");
  struct lens_finding finding, earlier;
  struct error error, ignored;
  if (find(projector, wanted ? wanted : own, &finding, &error)) {
    lens_describe(&finding, entry);
  } else if (wanted) {
    const cJSON *stored = corrected_points(saved, name);
    if ((stored && find(projector, stored, &earlier, &ignored)) ||
        find(projector, own, &earlier, &ignored))
      lens_describe(&earlier, entry);
    describe_problem(entry, &finding, &error);
  }
  return true;
}

bool lenses_check(const cJSON *lenses, const cJSON *corrections, const cJSON *saved,
                  struct error *error) {
  for (const cJSON *entry = lenses->child; entry; entry = entry->next) {
    const char *name = entry->string, *problem = json_text(entry, "problem", NULL);
    if (problem &&
        !cJSON_Compare(corrected_points(corrections, name), corrected_points(saved, name), true))
      return REFUSE(error, ERROR_BAD_VALUE, "projector %s: %s", name, problem);
  }
  return true;
}
