// The scene as the can sees it.
layout(location = 0) in vec3 position;

uniform mat4 to_can;  // x is right, y up and z ahead
uniform vec4 window;  // the middle and the half size of the map, at z = 1
uniform float nearest;

void main() {
  vec3 p = (to_can * vec4(position, 1.0)).xyz;
  gl_Position = vec4((p.xy - window.xy * p.z) / window.zw, 0.5 * p.z - 1.5 * nearest, p.z);
}
