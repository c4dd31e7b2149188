// Where item i of a list image lies: see sim/gpu/list_image.h.
#ifndef LIST_IMAGE_GLSL
#define LIST_IMAGE_GLSL

ivec2 list_texel(uint i) {
  return ivec2(i & 4095u, i >> 12u);
}

#endif
