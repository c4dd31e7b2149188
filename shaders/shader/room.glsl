// What Fieldcast adds to ISF, for fragment shaders that use any of it. docs/shaders.md lists it.
uniform sampler2D fc_places, fc_normals;
uniform vec3 fc_roomSize, fc_roomCentre;
uniform float fc_seed;
uniform bool fc_wraps;

vec3 fc_place(vec2 at) { return textureLod(fc_places, at, 0.0).xyz; }
vec3 fc_place() { return fc_place(isf_FragNormCoord); }
vec3 fc_normal(vec2 at) { return textureLod(fc_normals, at, 0.0).xyz; }
vec3 fc_normal() { return fc_normal(isf_FragNormCoord); }
bool fc_onSurface(vec2 at) { return textureLod(fc_places, at, 0.0).w > 0.0; }
bool fc_onSurface() { return fc_onSurface(isf_FragNormCoord); }

// As struct mark in sim/shader/marks.h.
struct fc_Mark {
  vec2 at, from;
  vec3 place;
  float radius;
  vec3 color;
  float strength;
  float size, age;
};

layout(std140, binding = 0) uniform fc_TouchBlock {
  int fc_touchCount;
  fc_Mark fc_touches[MARK_LIMIT];
};

// Its strength in the middle of the line that it has just drawn, and 0 from its radius on.
float fc_cover(fc_Mark mark, vec2 at) {
  vec2 offset = at - mark.at, stroke = mark.from - mark.at;
  if (fc_wraps) {
    offset.x -= round(offset.x);
    stroke.x -= round(stroke.x);
  }
  vec2 scale = isf_pictureSize / isf_pictureSize.y;
  offset *= scale;
  stroke *= scale;
  offset -= stroke * clamp(dot(offset, stroke) / max(dot(stroke, stroke), 1e-12), 0.0, 1.0);
  float size = max(mark.size, 1.0 / RENDERSIZE.y); // so that it never falls between texels
  return mark.strength * (1.0 - smoothstep(0.0, size, length(offset)));
}

float fc_touched(vec2 at) {
  float most = 0.0;
  for (int i = 0; i < fc_touchCount; i++) most = max(most, fc_cover(fc_touches[i], at));
  return most;
}
float fc_touched() { return fc_touched(isf_FragNormCoord); }
