/*{"DESCRIPTION": "Bands of evening colour that drift upwards."}*/

void main() {
  vec2 at = isf_FragNormCoord;
  float band = 3.0 * at.y - 0.12 * TIME + 0.25 * sin(5.0 * at.x + 0.4 * TIME);
  vec3 color = mix(vec3(1.0, 0.62, 0.25), vec3(0.85, 0.18, 0.4), smoothstep(0.0, 0.5, fract(band)));
  gl_FragColor = vec4(mix(color, vec3(0.12, 0.14, 0.5), smoothstep(0.45, 0.95, fract(band))), 1.0);
}
