// Totals of snow, in units of depth on one cell. Each is 64 bits, low word first, and comes out the
// same whatever order it is added to in.
layout(std430, binding = 0) buffer Ledger { uint ledger[]; };

const uint FELL = 0u, MELTED = 1u, COMPACTED = 2u, LEFT = 3u;
const uint IN_HAND = 4u; // dug out by a touch, and not yet heaped
const float DEEPEST = 1073741824.0;

void enter(uint account, uvec2 amount) {
  if (amount.x != 0u && atomicAdd(ledger[2u * account], amount.x) > ~amount.x) amount.y++;
  if (amount.y != 0u) atomicAdd(ledger[2u * account + 1u], amount.y);
}
