// Prints of feet and hands, which lie on the real surfaces and fade: in wet paint, in frost, or as
// bubbles that leave them.
import {
  DoubleSide,
  DynamicDrawUsage,
  InstancedBufferGeometry,
  InstancedInterleavedBuffer,
  InterleavedBufferAttribute,
  Mesh,
  PlaneGeometry,
  ShaderMaterial,
} from "three";
import type { LayerDescription } from "../../stream/messages.ts";
import type { CreateLayer } from "../layer.ts";
import { CHANCES } from "../lean_field.ts";
import { OFF_SCREEN } from "../room_surfaces.ts";
import { SHADING } from "../shading.ts";

interface Description extends LayerDescription {
  /** A list of place, normal and colour, and then kind, turn and progress. */
  prints: string;
  style: keyof typeof STYLES;
}

const ATTRIBUTES = ["aPlace", "aNormal", "aColor", "aPrint"];

const VERTEX = /* glsl */ `
  ${OFF_SCREEN}
  in vec3 aPlace, aNormal, aColor, aPrint;
  out vec2 vAt; // in metres, as for a right foot or hand that points up
  out vec3 vColor, vPrint; // whether it is a hand, a number of its own, and its progress

  void main() {
    int kind = int(aPrint.x + 0.5);
    vec3 normal = normalize(aNormal);
    vec3 across = normalize(cross(vec3(0.0, 1.0, -1e-3), normal)), up = cross(normal, across);
    vAt = position.xy * max(kind > 1 ? vec2(0.27) : vec2(0.15, 0.25), LEAST_REACH);
    vColor = pow(aColor, vec3(2.2));
    vPrint = vec3(kind > 1, gl_InstanceID, aPrint.z);
    vec2 at = mat2(cos(aPrint.y), sin(aPrint.y), -sin(aPrint.y), cos(aPrint.y)) * (vAt * vec2(1 - 2 * (kind & 1), 1));
    // Far enough off a wall to clear a curved one.
    vec3 place = aPlace + at.x * across + at.y * up + (normal.y > 0.9 ? 0.004 : 0.03) * normal;
    bool elsewhere = abs(dot(uLitPlane, vec4(aPlace, 1.0))) > 0.01;
    if (aPrint.z >= 1.0 || elsewhere || dot(normal, cameraPosition - aPlace) < 0.0) place = aPlace;
    gl_Position = projectionMatrix * viewMatrix * vec4(place, 1.0);
  }`;

// Each gives the distance to its outline, negative inside.
const OUTLINES = /* glsl */ `
  float limb(vec2 from, vec2 to, float first, float last) {
    vec2 way = to - from;
    float along = clamp(dot(vAt - from, way) / dot(way, way), 0.0, 1.0);
    return length(vAt - from - way * along) - mix(first, last, along);
  }
  float joined(float a, float b) {
    float overlap = max(0.02 - abs(a - b), 0.0);
    return min(a, b) - 12.5 * overlap * overlap;
  }
  float foot() {
    float away = joined(limb(vec2(0.002, -0.12), vec2(0.03, 0.02), 0.037, 0.02),
                        limb(vec2(-0.02, 0.058), vec2(0.028, 0.036), 0.038, 0.032));
    away = min(away, limb(vec2(-0.036, 0.124), vec2(-0.038, 0.136), 0.018, 0.02));
    for (float toe = 0.0; toe < 4.0; toe++)
      away = min(away, distance(vAt, vec2(0.024 * toe - 0.001 * toe * toe, 0.133 - (0.008 + 0.003 * toe) * toe)) - 0.013 + 0.001 * toe);
    return away;
  }
  float hand() {
    float away = joined(limb(vec2(0.0, -0.065), vec2(0.003, -0.015), 0.047, 0.054),
                        limb(vec2(-0.035, -0.06), vec2(-0.112, 0.0), 0.021, 0.014));
    for (float finger = 0.0; finger < 4.0; finger++) {
      float off = finger - 1.25;
      vec2 root = vec2(0.028 * finger - 0.038, 0.02 - 0.004 * off * off);
      away = min(away, limb(root, root + (0.115 - 0.009 * off * off) * vec2(0.24 * off, 1.0), 0.015, 0.012));
    }
    return away;
  }`;

// Each gives a colour and its cover. `grain` is from 0 to 1, and `fresh` falls from 1 within a second.
const STYLES = {
  // A foot is printed, and a hand is sprayed round.
  paint: /* glsl */ `
    vec4 shade(float away, float blur, float grain, float fresh) {
      float inside = 1.0 - smoothstep(-blur, blur, away + 0.004 * (grain - 0.5));
      float mist = 0.45 * (1.0 - smoothstep(0.0, 0.065, away));
      float cloud = (1.0 - smoothstep(0.0, 0.12, away)) * (1.0 - smoothstep(0.13, 0.26, length(vAt)));
      float cover = vPrint.x > 0.5 ? (1.0 - inside) * cloud : max(inside, mist * mist * 2.0);
      cover *= 1.0 - smoothstep(0.45, 1.0, vPrint.z);
      return vec4((1.0 + 0.6 * fresh) * vColor + 0.2 * fresh, mix(cover, smoothstep(0.0, 0.3, 1.3 * cover - grain), 0.6));
    }`,
  // It melts from its edge inwards. A blue rim shows it against ice.
  frost: /* glsl */ `
    vec4 shade(float away, float blur, float grain, float fresh) {
      away += 0.008 * (grain - 0.9) + 0.04 * pow(vPrint.z, 3.0);
      float inside = 1.0 - smoothstep(-blur, blur, away), halo = 1.0 - smoothstep(0.0, 0.03 + 0.04 * fresh, away);
      vec3 snow = vColor * (0.85 + 0.5 * grain + 0.6 * fresh);
      return vec4(mix(vec3(0.25, 0.5, 0.85), snow, inside), max(inside, 0.5 * halo * halo) * (1.0 - smoothstep(0.7, 1.0, vPrint.z)));
    }`,
  // They spread from a foot and rise from a hand, and burst one by one.
  bubbles: /* glsl */ `
    vec4 shade(float away, float blur, float grain, float fresh) {
      float cover = 0.0, spread = 0.25 + 0.75 * (1.0 - exp(-7.0 * vPrint.z));
      for (uint i = 0u; i < 12u; i++) {
        vec4 own = chances(i + 16u * uint(vPrint.y + 0.5));
        vec2 place = 0.3 * spread * sqrt(own.x) * vec2(cos(0.52 * float(i) + own.y), sin(0.52 * float(i) + own.y));
        place = vPrint.x > 0.5 ? 0.6 * place + vec2(0.0, (0.2 + 0.3 * own.z) * vPrint.z - 0.2) : place;
        vec2 offset = vAt - place - 0.012 * sin(14.0 * vPrint.z + 6.2832 * own.zw);
        float radius = (0.018 + 0.042 * own.z * own.z) * (0.6 + 0.4 * spread), radii = length(offset) / radius;
        float skin = 0.12 + 0.8 * pow(radii, 4.0) + 1.0 - smoothstep(0.1, 0.35, length(offset / radius - vec2(0.3, 0.4)));
        float left = 1.0 - smoothstep(0.85, 1.0, vPrint.z / (0.45 + 0.55 * own.w));
        cover = max(cover, left * min(skin, 1.0) * (1.0 - smoothstep(radius - blur, radius + blur, radii * radius)));
      }
      return vec4(1.2 * vColor, cover);
    }`,
};

function fragmentShader(style: string): string {
  return /* glsl */ `
    ${SHADING} ${CHANCES}
    in vec2 vAt;
    in vec3 vColor, vPrint;
    ${OUTLINES} ${style}
    void main() {
      float blur = 0.5 * length(fwidth(vAt)) + 1e-4;
      uvec2 speck = uvec2(220.0 * (vAt + 0.5));
      // Specks that are smaller than a pixel would only flicker.
      float grain = mix(chances(speck.x + 256u * speck.y + 65536u * uint(vPrint.y + 0.5)).x, 0.5, smoothstep(0.003, 0.012, blur));
      vec4 shaded = shade(vPrint.x > 0.5 ? hand() : foot(), blur, grain, exp(-30.0 * vPrint.z));
      gl_FragColor = display(shaded.rgb, shaded.a);
    }`;
}

export const create: CreateLayer<"spray", Description> = (world, description) => {
  const channel = world.playback.channel(description.prints);
  const { columns, components } = channel.format;
  const values = new Float32Array(columns * components);
  const buffer = new InstancedInterleavedBuffer(values, components).setUsage(DynamicDrawUsage);
  const square = new PlaneGeometry(2, 2);
  const geometry = world.own(new InstancedBufferGeometry());
  geometry.setIndex(square.index).setAttribute("position", square.getAttribute("position"));
  ATTRIBUTES.forEach((name, i) => {
    geometry.setAttribute(name, new InterleavedBufferAttribute(buffer, 3, 3 * i));
  });
  geometry.instanceCount = 0;
  const material = new ShaderMaterial({
    uniforms: { ...world.lighting.uniforms, ...world.roomSurfaces.uniforms },
    defines: { LEAST_REACH: description.style === "bubbles" ? "0.45" : "0.0" },
    vertexShader: VERTEX,
    fragmentShader: fragmentShader(STYLES[description.style]),
    side: DoubleSide,
    forceSinglePass: true,
    transparent: true,
    // Things stand on paint. The others lie over water, whatever is in it.
    depthTest: description.style === "paint",
    depthWrite: false,
  });
  const mesh = new Mesh(geometry, world.own(material));
  mesh.frustumCulled = false;
  mesh.renderOrder = 9;
  world.scene.add(mesh);

  let shownVersion = 0;
  return {
    update(): void {
      if (shownVersion === channel.version) return;
      shownVersion = channel.version;
      values.set(channel.reals);
      buffer.needsUpdate = true;
      geometry.instanceCount = channel.count;
    },
  };
};
