// Every sample shader compiles and runs. tests/run runs this once only, since compiling is slow.
#include "protocol/support/shared.h"
#include "sim/import/image.h"
#include "sim/isf/file.h"
#include "tests/gpu/shading.h"

#include <glob.h>
#include <stdio.h>

enum { SIDE = 32, TICKS = 3 };

static struct path write_photo(void) {
  uint8_t texels[SIDE * SIDE][3];
  for (int i = 0; i < SIDE * SIDE; i++)
    memcpy(texels[i], (uint8_t[]){i % SIDE * 8, i / SIDE * 8, (i / 4 + i / 128) % 2 * 255}, 3);
  struct bytes file = {0};
  image_encode(&(struct pixels){(uint8_t *)texels, SIDE, SIDE, 3}, false, &file);
  struct path path = scratch_file("photo.png", file.data, file.size);
  bytes_free(&file);
  return path;
}

// With the photo for each of its images.
static struct scene *load_sample(const char *path, const char *photo, struct error *error) {
  const struct isf_file *file =
      isf_file_read(&(struct user_code_request){path, &(struct param_table){0}}, true, error);
  if (!file)
    return NULL;
  struct bytes json = {0};
  bytes_print(
      &json,
      "{\"simulations\": {\"fx\": {\"type\": \"shader\", \"file\": \"%s\", \"resolution\": %d",
      path, SIDE);
  for (int i = 0; i < file->header.input_count; i++)
    if (file->header.inputs[i].type == ISF_IMAGE)
      bytes_print(&json, ", \"%s\": \"%s\"", file->header.inputs[i].name, photo);
  bytes_print(&json, "}}}");
  struct scene *scene = test_scene_try((char *)json.data, 1, error);
  bytes_free(&json);
  shared_release(file);
  return scene;
}

static bool run_sample(struct scene *scene, bool *varies, struct error *error) {
  for (int tick = 0; tick < TICKS; tick++)
    scene_step(scene);
  if (!gpu_check(&scene->gpu, error))
    return false;
  uint32_t count;
  float *values = test_channel(scene, "fx.picture", &count);
  bool finite = true;
  for (uint32_t i = 0; i < 4 * count; i++) {
    finite &= isfinite(values[i]);
    *varies |= values[i] != values[i % 4];
  }
  free(values);
  return finite || REFUSE(error, ERROR_BAD_VALUE, "its picture is not finite");
}

TEST(every_sample_shader_compiles_and_runs) {
  setenv("GALLIVM_PERF", "nopt", false); // LLVM's optimiser would take most of the time
  struct path folder = sample_path("shaders"), photo = write_photo();
  char pattern[PATH_CAPACITY + 8];
  snprintf(pattern, sizeof pattern, "%s/*.fs", folder.text);
  glob_t found;
  assert_int_equal(glob(pattern, 0, NULL, &found), 0);
  size_t failed = 0, varied = 0, count = found.gl_pathc;
  for (size_t i = 0; i < count; i++) {
    struct error error;
    bool varies = false;
    struct scene *scene = load_sample(found.gl_pathv[i], photo.text, &error);
    if (!scene || !run_sample(scene, &varies, &error)) {
      print_message("%s: %s\n", path_name(found.gl_pathv[i]), error.message);
      failed++;
    }
    varied += varies;
    scene_free(scene);
  }
  globfree(&found);
  assert_int_equal(failed, 0);
  // A few are flat by nature, or until they get sound or a click.
  assert_between((double)varied / (double)count, 0.95, 1);
}
