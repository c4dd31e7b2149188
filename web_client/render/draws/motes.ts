// Points as soft dots. They are drawn in no order of depth, which shows little among like colours.
import { Box3, DataTexture, FloatType, Mesh, RGBAFormat, ShaderMaterial, Vector3 } from "three";
import type { LayerDescription, Vector } from "../../stream/messages.ts";
import type { CreateLayer } from "../layer.ts";
import { uniform } from "../lighting.ts";
import { LIGHT } from "../shading.ts";
import { KEPT, keptShare } from "../sight.ts";
import { SQUARES, Squares } from "../squares.ts";

interface Description extends LayerDescription {
  points: string;
  /** The box that they lie in. */
  low: Vector;
  size: Vector;
  /** For each point, sRGB and opacity. */
  colors?: string;
  /** Whether they answer touches that land on no object. */
  touchable?: boolean;
}

const COLUMNS = 1024;
const FEWEST = 2000;

export const create: CreateLayer<"scatter", Description> = (world, description, params) => {
  const channel = world.playback.channel(description.points);
  const squares = world.own(new Squares());
  const rows = Math.max(Math.ceil(channel.format.columns / COLUMNS), 1);
  const texels = new Float32Array(4 * COLUMNS * rows);
  const points = world.own(new DataTexture(texels, COLUMNS, rows, RGBAFormat, FloatType));
  const colors = description.colors ? world.playback.channel(description.colors) : null;
  const tintTexels = new Float32Array(colors ? texels.length : 0);
  const tints =
    colors && world.own(new DataTexture(tintTexels, COLUMNS, rows, RGBAFormat, FloatType));
  const uniforms = {
    uTints: uniform(tints),
    uPoints: uniform(points),
    uCount: uniform(0),
    uKeptShare: uniform(1),
    uWidth: uniform(0),
    uHeight: uniform(1),
    uOpacity: uniform(0),
    uColor: uniform(new Vector3()),
  };
  const material = new ShaderMaterial({
    uniforms: { ...world.lighting.uniforms, ...uniforms },
    transparent: true,
    depthWrite: false,
    // Each dot faces the eye rather than the screen, so that walls agree where they meet.
    vertexShader: /* glsl */ `
      ${LIGHT} ${SQUARES} ${KEPT}
      uniform highp sampler2D uPoints, uTints;
      uniform float uWidth, uHeight, uOpacity, uCount, uKeptShare;
      uniform vec3 uColor;
      out vec2 vOffset;
      out vec4 vShown;
      void main() {
        int number = squareNumber();
        ivec2 texel = ivec2(number & ${COLUMNS - 1}, number >> ${Math.log2(COLUMNS)});
        vec3 point = texelFetch(uPoints, texel, 0).xyz;
        vec4 tint = ${colors ? "clamp(texelFetch(uTints, texel, 0), 0.0, 1.0)" : "vec4(1.0)"};
        vec3 color = uColor * pow(tint.rgb, vec3(2.2));
        vec3 view = normalize(cameraPosition - point);
        vec3 right = normalize(vec3(view.z, 0.0, -view.x) + vec3(1e-6, 0.0, 0.0));
        vec3 up = cross(view, right) * sqrt(mix(uHeight * uHeight, 1.0, view.y * view.y));
        vOffset = squareCorner();
        vec3 place = point + 0.5 * uWidth * (vOffset.x * right + vOffset.y * up);
        gl_Position = projectionMatrix * (viewMatrix * vec4(place, 1.0));
        // Those that are left make up for the others.
        float opacity = 1.0 - pow(max(1.0 - uOpacity * tint.a, 1e-6), 1.0 / uKeptShare);
        vShown = vec4(uLinearOutput ? color : encoded(color), opacity * kept(float(number) / uCount, uKeptShare));
      }`,
    fragmentShader: /* glsl */ `
      in vec2 vOffset;
      in vec4 vShown;
      void main() {
        float cover = max(1.0 - dot(vOffset, vOffset), 0.0);
        gl_FragColor = vec4(vShown.rgb, vShown.a * cover * cover);
      }`,
  });
  const mesh = new Mesh(squares, world.own(material));
  mesh.frustumCulled = false;
  world.scene.add(mesh);
  const low = new Vector3(...description.low);
  world.bounds.union(new Box3(low, new Vector3(...description.size).add(low)));

  world.touchableEverywhere ||= description.touchable === true;

  let shownVersion = -1;
  return {
    retune(): void {
      mesh.visible = params.flag("visible");
      uniforms.uWidth.value = params.number("point_size") * Math.max(...description.size);
      uniforms.uHeight.value = params.number("point_height");
      uniforms.uOpacity.value = params.number("opacity");
      uniforms.uColor.value.fromArray(params.color("color"));
    },
    update(): void {
      uniforms.uCount.value = channel.count;
      uniforms.uKeptShare.value = keptShare(channel.count, FEWEST);
      squares.setCount(Math.ceil(uniforms.uKeptShare.value * channel.count));
      if (shownVersion === channel.version) return;
      shownVersion = channel.version;
      for (let point = 0; point < channel.count; point++)
        for (let axis = 0; axis < 3; axis++)
          texels[4 * point + axis] = channel.reals[3 * point + axis];
      points.needsUpdate = true;
      if (!colors || !tints) return;
      tintTexels.set(colors.reals);
      tints.needsUpdate = true;
    },
  };
};
