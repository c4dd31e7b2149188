#include "tests/gpu/particle_testing.h"

// Every slot holds the particle that it names; cells rise, and within a cell numbers do.
static void require_sorted(uint32_t count, double reach) {
  struct gpu gpu;
  struct error error;
  struct particle_grid grid;
  assert_ok(gpu_open(&gpu, test_device(), &error) &&
            particle_grid_init(&grid, &gpu, count, &error));
  scatter_particles(&grid, (vec3){0.1f, 0.1f, 0.1f}, reach, 1, 3);
  particle_grid_lay_out(&grid, (vec3){-4, -4, -4}, (vec3){4, 4, 4}, 1);
  particle_grid_sort(&grid);

  uint32_t cell_count = grid.cells[0] * grid.cells[1] * grid.cells[2];
  uint32_t *starts = allocate(cell_count + 1, sizeof *starts);
  struct particle *particles = allocate(count, sizeof *particles);
  float(*places)[4] = allocate(count + LIST_IMAGE_WIDTH, sizeof *places);
  gpu_read(grid.starts, 0, (cell_count + 1) * sizeof *starts, starts);
  gpu_read(grid.particles, 0, count * sizeof *particles, particles);
  glBindTexture(GL_TEXTURE_2D, grid.places.texture);
  glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT, places);
  assert_int_equal(starts[0], 0);
  assert_int_equal(starts[cell_count], count);
  for (uint32_t cell = 0; cell < cell_count; cell++) {
    for (uint32_t slot = starts[cell]; slot < starts[cell + 1]; slot++) {
      require(slot == starts[cell] || places[slot][3] > places[slot - 1][3],
              "slot %u is out of order", slot);
      assert_memory_equal(places[slot], particles[(uint32_t)places[slot][3]].position,
                          sizeof(vec3));
      for (uint32_t axis = 0, rest = cell; axis < 3; rest /= grid.cells[axis++]) {
        double at =
            CLAMPED((places[slot][axis] + 4) / grid.cell_size[axis], 0.5, grid.cells[axis] - 0.5);
        assert_between(at - rest % grid.cells[axis], -1e-4, 1.0001);
      }
    }
  }
  free(starts);
  free(particles);
  free(places);
  gpu_close(&gpu);
}

TEST(any_count_is_sorted_by_cell_and_then_by_number) {
  require_sorted(1, 1);
  require_sorted(5003, 6); // some lie outside the box
}

TEST(so_is_one_cell_of_more_than_a_shader_can_loop_over) {
  require_sorted(70001, 0.01);
}

TEST(a_count_beyond_the_device_is_refused_with_the_limit) {
  struct gpu gpu;
  struct error error;
  struct particle_grid grid;
  assert_ok(gpu_open(&gpu, test_device(), &error));
  gpu.buffer_limit = 1 << 24; // the least that OpenGL promises
  assert_refused(particle_grid_init(&grid, &gpu, 524289, &error), ERROR_TOO_LARGE,
                 "limit is 524288");
  gpu_close(&gpu);
}

static const char counting[] =
    "#include \"lib/invocation.glsl\"\n"
    "#include \"particles/neighbours.glsl\"\n"
    "layout(std430, binding = 1) writeonly buffer Result { vec2 result; };\n"
    "vec2 sums = vec2(0.0);\n"
    "void visit(ivec2 texel, float weight) { sums += vec2(weight, sign(weight)); }\n"
    "void main() {\n"
    "  if (invocation() >= invocation_count) return;\n"
    "  visit_neighbours(vec3(0.0), 0.0);\n"
    "  result = sums;\n"
    "}\n";

TEST(a_search_sees_all_of_a_crowd_or_a_sample_that_stands_for_it) {
  enum { CROWD = 92681 };
  struct gpu gpu;
  struct error error;
  struct particle_grid grid;
  assert_ok(gpu_open(&gpu, test_device(), &error) &&
            particle_grid_init(&grid, &gpu, CROWD, &error));
  scatter_particles(&grid, (vec3){0}, 0.2, 0, 3);
  particle_grid_lay_out(&grid, (vec3){-4, -4, -4}, (vec3){4, 4, 4}, 1);
  particle_grid_sort(&grid);
  struct kernel *kernel = kernel_from_text(&gpu, "counting", counting);
  GLuint result = gpu_buffer(&gpu, sizeof(vec2), NULL);
  for (int sampled = 0; sampled < 2; sampled++) {
    particle_grid_share(&grid, kernel, sampled ? 1000 : CROWD);
    kernel_run(kernel, 1, BUFFERS(grid.starts, result));
    vec2 sums;
    gpu_read(result, 0, sizeof sums, sums);
    assert_near(sums[0], CROWD, sampled ? CROWD / 1000.0 : 0);
    assert_between(sums[1], sampled ? 980 : CROWD, sampled ? 1000 : CROWD);
  }
  gpu_close(&gpu);
}
