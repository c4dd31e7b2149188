#include "sim/geometry/sphere_map.h"
#include "sim/wave/atlas.h"
#include "sim/wave/map_cache.h"
#include "tests/support/testing.h"

#include <glob.h>
#include <stdio.h>

static struct mesh tetrahedron(float size) {
  struct mesh mesh = {0};
  mesh_add_vertex(&mesh, (vec3){0, 0, 0});
  mesh_add_vertex(&mesh, (vec3){size, 0, 0});
  mesh_add_vertex(&mesh, (vec3){0, size, 0});
  mesh_add_vertex(&mesh, (vec3){0, 0, size});
  mesh_add_triangle(&mesh, 0, 2, 1);
  mesh_add_triangle(&mesh, 0, 1, 3);
  mesh_add_triangle(&mesh, 0, 3, 2);
  mesh_add_triangle(&mesh, 1, 2, 3);
  return mesh;
}

// Returns how many maps there are, and the path of the first.
static size_t list_maps(const char *folder, struct path *first) {
  char pattern[PATH_CAPACITY + 16];
  snprintf(pattern, sizeof pattern, "%s/atlas/*.sphere", folder);
  glob_t found = {0};
  if (!glob(pattern, 0, NULL, &found))
    snprintf(first->text, sizeof first->text, "%s", found.gl_pathv[0]);
  size_t count = found.gl_pathc;
  globfree(&found);
  return count;
}

static struct precise first_place(float size, const char *folder) {
  struct error error;
  struct atlas atlas;
  struct mesh mesh = tetrahedron(size);
  assert_ok(atlas_build(&atlas, &mesh, 2, folder, NULL, &error));
  assert_true(sphere_map_is_sound(&mesh, atlas.places));
  struct precise place = atlas.places[0];
  atlas_free(&atlas);
  mesh_free(&mesh);
  return place;
}

// The fixture's map is one that would never be worked out, with vertex 0 at the south pole.
TEST(a_stored_map_is_used_and_a_damaged_one_is_made_again) {
  struct error error;
  struct path folder = scratch_path("used"), stored;
  double made = first_place(1, folder.text).y;
  assert_true(first_place(1, folder.text).y == made && made > -1);
  assert_int_equal(list_maps(folder.text, &stored), 1);
  struct bytes fixture = {0};
  assert_ok(
      file_read(source_path("tests/fixtures/tetrahedron.sphere").text, 1000, &fixture, &error));
  assert_ok(file_write(stored.text, fixture.data, fixture.size, &error));
  assert_true(first_place(1, folder.text).y == -1);

  static const size_t damaged[] = {0, 8, 12, 16, 24, 119}; // each field
  for (size_t i = 0; i < COUNT_OF(damaged); i++) {
    fixture.data[damaged[i]] ^= 2;
    assert_ok(file_write(stored.text, fixture.data, fixture.size, &error));
    assert_true(first_place(1, folder.text).y == made);
    fixture.data[damaged[i]] ^= 2;
  }
  assert_ok(file_write(stored.text, fixture.data, 30, &error));
  assert_true(first_place(1, folder.text).y == made);
  bytes_free(&fixture);
}

TEST(the_cache_is_bounded_and_a_folder_that_cannot_be_written_does_no_harm) {
  struct path folder = scratch_path("full"), first;
  for (int size = 1; size <= MAP_CACHE_FILE_LIMIT + 3; size++)
    first_place((float)size, folder.text);
  assert_int_equal(list_maps(folder.text, &first), MAP_CACHE_FILE_LIMIT);
  struct mesh latest = tetrahedron(MAP_CACHE_FILE_LIMIT + 3);
  struct precise places[4];
  assert_true(map_cache_read(folder.text, &latest, places));
  mesh_free(&latest);
  assert_true(first_place(1, scratch_file("file", "", 0).text).y == first_place(1, NULL).y);
}
