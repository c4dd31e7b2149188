#include "protocol/support/clock.h"
#include "tests/unit/model_testing.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define PLY_ELEMENTS(faces)                                                                \
  " 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nelement " \
  "face " faces "\nproperty list uchar int vertex_indices\nend_header\n"

TEST(bad_files_are_refused_with_place_and_cause) {
  static const char *const cases[][3] = {
      {"a.obj", "", "the file is empty"},
      {"a.obj", OBJ_TRIANGLE, "it has no surface"},
      {"a.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n", "none of its 1 triangles has area"},
      {"a.obj", "v 0 0 0\n\nv nan 0 0\n", "a.obj:3: a coordinate is nan"},
      {"a.obj", "v 0 1e30 0\n", "a.obj:1: a coordinate is 1e+30"},
      {"a.obj", "v 0 1mm 0\n", "a.obj:1: \"1mm\" is not a number"},
      {"a.obj", "v 0 1\n", "a.obj:1: a vertex needs 3 coordinates"},
      {"a.obj", OBJ_TRIANGLE "f 1 2 4\n", "a.obj:4: a face uses vertex 4"},
      {"a.obj", OBJ_TRIANGLE "f 0 1 2\n", "a.obj:4: there is no vertex 0"},
      {"a.obj", OBJ_TRIANGLE "f 1 2 3\nf 1 2", "a.obj:5: the file is cut short"},
      {"a.obj", "<html>Not found</html>", "not valid OBJ"},
      {"a.ply", OBJ_TRIANGLE, "not valid PLY"},
      {"a.ply", "ply\nformat ascii 1.0\nelement vertex 3\n", "no end_header"},
      {"a.ply", "ply\nformat ascii" PLY_ELEMENTS("1") "0 0 0\n1 0 0\n", "ends at vertex 3 of 3"},
      {"a.ply", "ply\nformat ascii" PLY_ELEMENTS("1") "0 inf 0\n", "a.ply:10: a coordinate is inf"},
      {"a.ply", "ply\nformat binary_little_endian" PLY_ELEMENTS("1") "AAAAA", "at vertex 1 of 3"},
      {"a.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 1 2 3\n", "a.off:6: a face uses vertex 3"},
      {"a.off", "OFF\n3 1 0\n0 0 0\n", "cut short"},
      {"a.stl", "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\n", "no endsolid"},
      {"a.stl", OBJ_TRIANGLE, "not valid STL"},
      {"a.gltf", "{\n\"asset\": {", "a.gltf:2"},
      {"a.glb", "glTF\2", "cut short"},
      {"a.dxf", "0\nSECTION\n2\nENTITIES\n0\n3DFACE\n", "does not end with EOF"},
      {"a.dxf", "0\nSECTION\n10\n1mm\n0\nEOF\n", "a.dxf:4: \"1mm\" is not a number"},
      {"a.dae", OBJ_TRIANGLE, "not valid COLLADA"},
      {"a.dae", "<COLLADA><asset>", "cut short"},
      {"a.3ds", OBJ_TRIANGLE, "not valid 3DS"},
      {"a.3ds", "MM\1\1\1\1", "cut short"},
      {"a.3mf", OBJ_TRIANGLE, "not valid 3MF"},
      {"a.fbx", OBJ_TRIANGLE, "not valid FBX"},
      {"a.fbx", "Kaydara FBX Binary  ", "this FBX is damaged"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    assert_import_refused(text_file(cases[i][0], cases[i][1]), ERROR_BAD_FILE, cases[i][2]);
  assert_import_refused(scratch_path("absent.obj"), ERROR_NOT_FOUND, "cannot open");
  assert_import_refused(
      text_file("a.blend", "x"), ERROR_UNKNOWN_NAME,
      "Allowed: .obj, .gltf, .glb, .ply, .stl, .off, .dxf, .fbx, .dae, .3ds, .3mf");
}

TEST(the_point_cloud_sample_has_no_surface) {
  assert_import_refused(sample_path("formats/point_cloud.obj"), ERROR_BAD_FILE, "has no surface");
}

TEST(binary_stl_is_checked) {
  float file[34] = {[28] = NAN};
  memcpy(&file[20], &(uint32_t){1}, sizeof(uint32_t));
  assert_import_refused(scratch_file("nan.stl", file, 134), ERROR_BAD_FILE,
                        "vertex 1: a coordinate is nan");
  assert_import_refused(scratch_file("cut.stl", file, 120), ERROR_BAD_FILE,
                        "promises 1 triangles and has room for 0");
}

TEST(limits_are_checked_before_the_work) {
  struct path path = text_file("large.stl", "");
  assert_int_equal(truncate(path.text, MODEL_FILE_LIMIT + 1), 0);
  assert_import_refused(path, ERROR_TOO_LARGE, "limit of 500.0 MB");
  assert_import_refused(text_file("many.ply", "ply\nformat ascii" PLY_ELEMENTS("4000001")),
                        ERROR_TOO_LARGE, "limit of 4000000 triangles");
}

// One jagged face, which takes Assimp minutes to cut into triangles.
static struct path slow_file(void) {
  enum { CORNERS = 30000 };
  struct bytes text = {0};
  for (int i = 0; i < CORNERS; i++) {
    double angle = 2 * GLM_PI * i / CORNERS, radius = i % 2 ? 100 : 200;
    bytes_print(&text, "v %f %f 0\n", radius * cos(angle), radius * sin(angle));
  }
  for (int i = 0; i < CORNERS; i++)
    bytes_print(&text, "%s %d", i ? "" : "f", i + 1);
  struct path path = scratch_file("slow.obj", text.data, text.size);
  bytes_free(&text);
  return path;
}

static void assert_no_child_is_left(void) {
  assert_int_equal(waitpid(-1, NULL, WNOHANG), -1);
}

TEST(time_and_memory_run_out) {
  struct mesh mesh;
  struct error error;
  struct import_budget brief = MODEL_IMPORT_BUDGET, small = MODEL_IMPORT_BUDGET;
  brief.seconds = 0.3;
  assert_refused(model_import_within(slow_file().text, brief, &mesh, NULL, &error), ERROR_TOO_LARGE,
                 "at the limit of 0.3 s");
  small.memory = 20000000;
  struct path path = text_file("wide.stl", "");
  assert_int_equal(truncate(path.text, 100000000), 0);
  assert_refused(model_import_within(path.text, small, &mesh, NULL, &error), ERROR_BAD_FILE,
                 "needs more than 20 MB of memory");
  assert_no_child_is_left();
}

static void cancel(void *progress, const char *text) {
  assert_non_null(strstr(text, "slow.obj: "));
  ((struct progress *)progress)->cancelled = true;
}

TEST(a_long_load_reports_and_can_be_cancelled) {
  struct mesh mesh;
  struct error error;
  struct progress progress = {.listener = cancel, .context = &progress};
  assert_refused(model_import(slow_file().text, &mesh, &progress, &error), ERROR_UNAVAILABLE,
                 "cancelled");
  assert_between(clock_seconds() - progress.started, 0.5, 5);
  assert_no_child_is_left();
}

static int own_child(void) {
  char number[16] = "";
  int file = open("/proc/thread-self/children", O_RDONLY);
  require(file >= 0 && read(file, number, sizeof number - 1) > 0, "there is no child");
  close(file);
  return (int)strtol(number, NULL, 10);
}

static void inspect_and_abort_child(void *descriptor, const char *text) {
  (void)text;
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/fd/%d", own_child(), *(int *)descriptor);
  assert_int_equal(access(path, F_OK), -1);
  kill(own_child(), SIGABRT);
}

TEST(the_child_inherits_no_descriptor_and_its_crash_is_an_error) {
  struct mesh mesh;
  struct error error;
  int descriptor = fcntl(STDERR_FILENO, F_DUPFD, 50);
  struct progress progress = {.listener = inspect_and_abort_child, .context = &descriptor};
  assert_refused(model_import(slow_file().text, &mesh, &progress, &error), ERROR_BAD_FILE,
                 "the reader stopped (Aborted)");
  close(descriptor);
}

static void exit_at_once(void *context, const char *text) {
  (void)context, (void)text;
  _exit(0);
}

TEST(the_child_dies_with_its_parent) {
  struct path path = slow_file();
  prctl(PR_SET_CHILD_SUBREAPER, 1); // so that the orphan comes here
  pid_t parent = fork();
  if (!parent) {
    struct mesh mesh;
    struct error error;
    model_import(path.text, &mesh, &(struct progress){.listener = exit_at_once}, &error);
    _exit(1);
  }
  int status;
  assert_int_equal(waitpid(parent, &status, 0), parent);
  assert_true(wait(&status) > 0);
  assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
}
