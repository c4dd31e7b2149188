// Points as soft dots. They are of one colour, so the order in which they are drawn does not show.
import { Box3, Mesh, PlaneGeometry, ShaderMaterial, Vector3 } from "three";
import type { LayerDescription, Vector } from "../../stream/messages.ts";
import type { CreateLayer } from "../layer.ts";
import { uniform } from "../lighting.ts";
import { PointInstances } from "../point_instances.ts";
import { SHADING } from "../shading.ts";

interface Description extends LayerDescription {
  points: string;
  /** The box that they lie in. */
  low: Vector;
  size: Vector;
}

export const create: CreateLayer<"scatter", Description> = (world, description, params) => {
  const channel = world.playback.channel(description.points);
  const instances = new PointInstances(channel, new PlaneGeometry());
  const uniforms = {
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
      uniform float uWidth, uHeight;
      in vec3 aPoint;
      out vec2 vOffset;
      void main() {
        vec3 view = normalize(cameraPosition - aPoint);
        vec3 right = normalize(vec3(view.z, 0.0, -view.x) + vec3(1e-6, 0.0, 0.0));
        vec3 up = cross(view, right) * sqrt(mix(uHeight * uHeight, 1.0, view.y * view.y));
        vOffset = 2.0 * position.xy;
        vec3 place = aPoint + uWidth * (position.x * right + position.y * up);
        gl_Position = projectionMatrix * viewMatrix * vec4(place, 1.0);
      }`,
    fragmentShader: /* glsl */ `
      ${SHADING}
      uniform vec3 uColor;
      uniform float uOpacity;
      in vec2 vOffset;
      void main() {
        float cover = max(1.0 - dot(vOffset, vOffset), 0.0);
        gl_FragColor = display(uColor, uOpacity * cover * cover);
      }`,
  });
  const mesh = new Mesh(world.own(instances.geometry), world.own(material));
  mesh.frustumCulled = false;
  world.scene.add(mesh);
  const low = new Vector3(...description.low);
  world.bounds.union(new Box3(low, new Vector3(...description.size).add(low)));

  return {
    retune(): void {
      mesh.visible = params.flag("visible");
      uniforms.uWidth.value = params.number("point_size") * Math.max(...description.size);
      uniforms.uHeight.value = params.number("point_height");
      uniforms.uOpacity.value = params.number("opacity");
      uniforms.uColor.value.fromArray(params.color("color"));
    },
    update: (): void => instances.update(),
  };
};
