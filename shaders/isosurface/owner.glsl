// How many vertices or triangles come before each word.
layout(std430, binding = 0) readonly buffer Starts { uint starts[]; };

// The word that an item belongs to.
uint owner_of(uint item) {
  uint count = uint(words.x * words.y * words.z), word = 0u;
  for (uint jump = 1u << findMSB(count); jump > 0u; jump >>= 1)
    word += starts[min(word + jump, count)] <= item ? jump : 0u;
  return word;
}
