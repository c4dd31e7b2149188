// The corners of a strip of two triangles that covers the picture.
out vec2 isf_FragNormCoord;

vec4 isf_corner() { return vec4(2 * (gl_VertexID & 1) - 1, (gl_VertexID & 2) - 1, 0, 1); }

void isf_vertShaderInit() {
  gl_Position = isf_corner();
  isf_FragNormCoord = 0.5 * gl_Position.xy + 0.5;
}
