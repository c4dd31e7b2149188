// Models in plain clay that a finger turns, and the places on them that it picks.
import {
  Box3,
  type BufferGeometry,
  Color,
  DoubleSide,
  EdgesGeometry,
  LineBasicMaterial,
  LineSegments,
  type Mesh,
  Raycaster,
  Scene,
  ShaderMaterial,
  Sphere,
  Vector2,
  Vector3,
  type WebGLRenderer,
} from "three";
import type { Vector } from "../stream/messages.ts";
import { Orbit } from "../touch/orbit.ts";
import type { Model } from "./scene_models.ts";

// How many of the nearest corners are tested for being in sight.
const CORNERS_TRIED = 8;
const CREASE_DEGREES = 55;
// Beyond this, finding the creases would stall a tablet.
const CREASED_TRIANGLE_LIMIT = 50000;

const CLAY = {
  vertexShader: /* glsl */ `
    out vec3 vNormal;
    void main() {
      vNormal = normalMatrix * normal;
      gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
    }`,
  fragmentShader: /* glsl */ `
    in vec3 vNormal;
    void main() {
      vec3 normal = normalize(gl_FrontFacing ? vNormal : -vNormal);
      float lit = 0.5 + 0.5 * dot(normal, vec3(-0.48, 0.64, 0.6));
      gl_FragColor = vec4(mix(vec3(0.09, 0.13, 0.22), vec3(0.55, 0.62, 0.74), lit * lit), 1.0);
    }`,
};

export class ModelStage {
  readonly orbit = new Orbit();
  private readonly scene = new Scene();
  private readonly clay = new ShaderMaterial({
    ...CLAY,
    side: DoubleSide,
    polygonOffset: true,
    polygonOffsetFactor: 1,
    polygonOffsetUnits: 1,
  });
  private readonly ink = new LineBasicMaterial({ color: 0xdfe8f8 });
  private readonly geometries: BufferGeometry[] = [];
  private readonly meshes: Mesh[];
  private readonly corners: Vector3[];
  private readonly sphere: Sphere;
  private readonly raycaster = new Raycaster();
  private draws = 0;

  constructor(models: Model[]) {
    const bounds = new Box3();
    this.meshes = models.map(({ mesh }) => mesh);
    this.corners = models.flatMap(({ corners }) => corners);
    for (const mesh of this.meshes) {
      bounds.expandByObject(mesh);
      mesh.material = this.clay;
      this.scene.add(mesh);
      this.geometries.push(mesh.geometry);
      if ((mesh.geometry.index?.count ?? 0) > 3 * CREASED_TRIANGLE_LIMIT) continue;
      const creases = new EdgesGeometry(mesh.geometry, CREASE_DEGREES);
      mesh.add(new LineSegments(creases, this.ink));
      this.geometries.push(creases);
    }
    this.sphere = bounds.getBoundingSphere(new Sphere());
    this.scene.background = new Color(10 / 255, 14 / 255, 23 / 255);
  }

  /** From the direction of a place, or else from the front. */
  lookFrom(place?: Vector): void {
    const { center, radius } = this.sphere;
    const way = place ? new Vector3(...place).sub(center) : new Vector3(0.45, 0.4, 1);
    this.orbit.frame(this.sphere, way.setLength(2.9 * radius).add(center), center);
  }

  draw(renderer: WebGLRenderer): void {
    const { width, height } = renderer.domElement;
    // A second for each picture leaves nothing to ease, so one picture for each change will do.
    this.orbit.update(width / height, ++this.draws);
    renderer.render(this.scene, this.orbit.camera);
  }

  /** On the canvas, from -1 to 1 with y up. */
  onCanvas(place: Vector3): Vector2 {
    const { x, y, z } = place.clone().project(this.orbit.camera);
    return z < 1 ? new Vector2(x, y) : new Vector2(9, 9);
  }

  sees(place: Vector3): boolean {
    const { position } = this.orbit.camera;
    this.raycaster.set(position, place.clone().sub(position).normalize());
    const [hit] = this.raycaster.intersectObjects(this.meshes, false);
    return !hit || hit.distance > position.distanceTo(place) - this.sphere.radius / 100;
  }

  /** The nearest corner in sight within `reach`, or else the surface under the finger. */
  pick(finger: Vector2, reach: Vector2): Vector3 | null {
    const corner = this.corners
      .map((place) => ({ place, away: this.onCanvas(place).sub(finger).divide(reach).length() }))
      .filter(({ away }) => away < 1)
      .sort((a, b) => a.away - b.away)
      .slice(0, CORNERS_TRIED)
      .find(({ place }) => this.sees(place));
    if (corner) return corner.place;
    this.raycaster.setFromCamera(finger, this.orbit.camera);
    return this.raycaster.intersectObjects(this.meshes, false)[0]?.point ?? null;
  }

  dispose(): void {
    for (const part of [this.clay, this.ink, ...this.geometries]) part.dispose();
  }
}
