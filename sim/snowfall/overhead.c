#include "sim/snowfall/overhead.h"

void overhead_init(struct overhead *overhead, struct gpu *gpu, int width, int height,
                   vec3 *positions, uint32_t position_count, uint32_t (*triangles)[3],
                   uint32_t triangle_count) {
  overhead->depths = gpu_texture(gpu, GL_DEPTH_COMPONENT32F, width, height, GL_NEAREST);
  overhead->buffers[0] = gpu_buffer(gpu, position_count * sizeof *positions, positions);
  overhead->indexed = triangles != NULL;
  if (triangles)
    overhead->buffers[1] = gpu_buffer(gpu, triangle_count * sizeof *triangles, triangles);
  if (gpu_failed(gpu))
    return;
  glGenVertexArrays(1, &overhead->vertices);
  glBindVertexArray(overhead->vertices);
  glBindBuffer(GL_ARRAY_BUFFER, overhead->buffers[0]);
  glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, overhead->buffers[1]);
  glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, NULL);
  glEnableVertexAttribArray(0);
  glBindVertexArray(0);
  glGenFramebuffers(1, &overhead->framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, overhead->framebuffer);
  glFramebufferTexture(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, overhead->depths, 0);
  glDrawBuffer(GL_NONE);
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

void overhead_draw(const struct overhead *overhead, struct kernel *kernel, const struct plan *plan,
                   const double slant[2], double level, uint32_t first, uint32_t count) {
  kernel_set(kernel, "corner", plan->corner[0], level, plan->corner[1]);
  kernel_set(kernel, "extent", plan->columns * plan->side, plan->rows * plan->side);
  kernel_set(kernel, "slant", slant[0], slant[1]);
  kernel_set(kernel, "heights", overhead->top, overhead->bottom);
  if (!kernel_use(kernel, NO_BUFFERS))
    return;
  glBindFramebuffer(GL_FRAMEBUFFER, overhead->framebuffer);
  glBindVertexArray(overhead->vertices);
  glViewport(0, 0, plan->columns, plan->rows);
  glEnable(GL_DEPTH_TEST);
  glDepthFunc(GL_LESS);
  if (overhead->indexed)
    glDrawElements(GL_TRIANGLES, (GLsizei)(3 * count), GL_UNSIGNED_INT,
                   (const void *)(3 * sizeof(GLuint) * first)); // NOLINT(performance-no-int-to-ptr)
  else
    glDrawArrays(GL_TRIANGLES, (GLint)(3 * first), (GLsizei)(3 * count));
  glDisable(GL_DEPTH_TEST);
  glBindVertexArray(0);
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

void overhead_clear(const struct overhead *overhead) {
  if (!overhead->framebuffer)
    return;
  glBindFramebuffer(GL_FRAMEBUFFER, overhead->framebuffer);
  glClearBufferfv(GL_DEPTH, 0, (const GLfloat[]){1});
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

void overhead_release(struct overhead *overhead) {
  glDeleteFramebuffers(1, &overhead->framebuffer);
  glDeleteVertexArrays(1, &overhead->vertices);
  glDeleteTextures(1, &overhead->depths);
  glDeleteBuffers(2, overhead->buffers);
}
