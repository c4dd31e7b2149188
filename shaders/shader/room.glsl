// What Fieldcast adds to ISF, for fragment shaders that use any of it. docs/shaders.md lists it.
uniform sampler2D fc_places, fc_normals, fc_presenceMap;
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

// As struct people_block in sim/shader/people_marks.h.
layout(std140, binding = 1) uniform fc_PeopleBlock {
  int fc_personCount;
  fc_Mark fc_people[FC_PERSON_LIMIT];
};
layout(std140, binding = 2) uniform fc_WallBlock {
  int fc_unused;
  fc_Mark fc_peopleAtWall[FC_PERSON_LIMIT];
};

float fc_presence(vec2 at) { return textureLod(fc_presenceMap, at, 0.0).x; }
float fc_presence() { return fc_presence(isf_FragNormCoord); }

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

// A shader that knows nothing of people takes them as touches.
float fc_touched(vec2 at) {
#if FC_READS_PEOPLE
  float most = 0.0;
#else
  float most = fc_presence(at);
#endif
  for (int i = 0; i < fc_touchCount; i++) most = max(most, fc_cover(fc_touches[i], at));
  return most;
}
float fc_touched() { return fc_touched(isf_FragNormCoord); }
