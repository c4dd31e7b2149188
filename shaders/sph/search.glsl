// The search for a particle's neighbours. With RING the tank's two ends are joined.
#include "particles/neighbours.glsl"

vec4 own_place = vec4(0.0);

#ifdef RING
uniform float perimeter;

// Near the join the particle searches again, as if it stood beyond the other end.
void search() {
  float along = own_place.x;
  int rounds = min(along, perimeter - along) < search_radius ? 2 : 1;
  for (int k = 0; k < rounds; k++) {
    visit_neighbours(own_place.xyz, 0.0);
    own_place.x += along < 0.5 * perimeter ? perimeter : -perimeter;
  }
  own_place.x = along;
}
#else
void search() {
  visit_neighbours(own_place.xyz, 0.0);
}
#endif
