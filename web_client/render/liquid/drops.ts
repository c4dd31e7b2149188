// The particles themselves. Each is a disc that faces the eye, whichever way the camera looks,
// or that lies on its wall of the room.
import { INSTANCE } from "../instances.ts";
import { OFF_SCREEN } from "../room_surfaces.ts";
import { LIQUID_FRAGMENT, LIQUID_VERTEX, type Shaders } from "./common.ts";

const HEAD = /* glsl */ `
${INSTANCE}
${LIQUID_VERTEX}
out vec2 vCorner;
out vec3 vPlace;

#if RING
${OFF_SCREEN}
in vec2 aUnrolled;
in vec4 aWall;
uniform vec2 uDome; // the height at which it starts, and its radius or 0

// Along the wall, up it, and into the room.
mat3 wallFrame() {
  float latitude = uDome.y > 0.0 ? max(aUnrolled.y - uDome.x, 0.0) / uDome.y : 0.0;
  vec3 onward = vec3(aWall.z, 0.0, aWall.w), inwards = vec3(-aWall.w, 0.0, aWall.z) * cos(latitude) - vec3(0.0, sin(latitude), 0.0);
  return mat3(onward, cross(inwards, onward), inwards);
}

vec3 centre() { return vec3(aUnrolled, 0.0); }
vec3 velocity() { return vec3((aVelocity * wallFrame()).xy, 0.0); }

vec3 inWorld(vec3 offset) {
  mat3 frame = wallFrame();
  bool hidden = aWall.zw == vec2(0.0) || offScreen(vec3(aWall.x, 0.0, aWall.y), frame[2]);
  return hidden ? vec3(0.0) : aCentre + frame * offset;
}
#else
vec3 centre() { return aCentre; }
vec3 velocity() { return aVelocity; }
vec3 inWorld(vec3 offset) { return aCentre + offset; }
#endif

// Right, along and towards the eye.
mat3 facingEye(vec3 along) {
  vec3 toEye = towardsEye(aCentre);
  vec3 right = normalize(cross(along + vec3(1e-5, 2e-5, 0.0), toEye));
  return mat3(right, cross(toEye, right), toEye);
}

void place(vec3 offset) {
  vCorner = position.xy;
  vPlace = centre() + offset;
  gl_Position = projectionMatrix * modelViewMatrix * vec4(inWorld(offset), 1.0);
}
`;

/** Every particle as a ball, paler the faster it goes. */
export const DOTS: Shaders = {
  vertexShader: /* glsl */ `
    ${HEAD}
    out mat3 vFrame;
    out vec3 vColor;
    void main() {
      float speed = length(aVelocity) / uPace;
      vColor = mix(mix(2.0 * uDeep, uShallow, smoothstep(0.0, 0.7, speed + 0.2 * lot(0))), vec3(1.0), 0.8 * smoothstep(0.6, 1.8, speed));
      vFrame = facingEye(vec3(0.0, 1.0, 0.0));
      place(vFrame * position * 0.46 * uSpacing);
    }`,
  fragmentShader: /* glsl */ `
    ${LIQUID_FRAGMENT}
    in vec2 vCorner;
    in vec3 vPlace, vColor;
    in mat3 vFrame;
    void main() {
      float inside = 1.0 - dot(vCorner, vCorner), cover = min(inside / fwidth(inside), 1.0);
      if (inside <= 0.0) discard;
      vec3 normal = vFrame * vec3(vCorner, sqrt(inside));
      float light = 0.35 * uGlow + 0.6 * smoothstep(-0.6, 1.0, dot(mat3(modelMatrix) * normal, uSunDirection));
      gl_FragColor = display(withGloss(vColor * light, vPlace, normal), cover * presence(vPlace));
    }`,
};

/** Over the surface: spray that is too fine to show in it, and specks that show the flow within. */
export const SPECKS: Shaders = {
  vertexShader: /* glsl */ `
    ${HEAD}
    out float vStrength;
    void main() {
      float speed = min(length(aVelocity) / uPace, 2.5), luck = lot(0);
      float spray = 1.0 - smoothstep(SURFACE - 0.1, SURFACE + 0.15, fieldAt(centre()).x);
      float speck = luck * luck * luck * (0.16 + 0.7 * speed * speed) * (VOLUME == 1 ? 0.3 : 1.0);
      vStrength = min(mix(uFoam * speck, 0.9, spray), 1.0);
      float radius = uSpacing * mix(0.1 + 0.08 * lot(1), 0.12 + 0.2 * lot(1), spray) * (VOLUME == 1 ? 0.45 : 1.0);
      place(facingEye(velocity()) * (position * vec3(radius, radius * (1.0 + speed * mix(2.2, 0.5, spray)), 0.0)));
    }`,
  fragmentShader: /* glsl */ `
    ${LIQUID_FRAGMENT}
    in vec2 vCorner;
    in vec3 vPlace;
    in float vStrength;
    void main() {
      float cover = smoothstep(0.0, 0.9, 1.0 - dot(vCorner, vCorner));
      gl_FragColor = display((0.3 + uGlow) * mix(uShallow, vec3(1.0), 0.5), cover * vStrength * presence(vPlace));
    }`,
};
