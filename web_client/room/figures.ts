// The people in the room's preview, as figures that walk. All of them take two draw calls.
import {
  type BufferGeometry,
  DynamicDrawUsage,
  Group,
  InstancedBufferAttribute,
  InstancedBufferGeometry,
  MathUtils,
  Mesh,
  PlaneGeometry,
  ShaderMaterial,
  Vector2,
  type Vector3,
} from "three";
import { chanceFrom } from "../render/reef/chance.ts";
import { CYCLE_METRES, FIGURE_FRAGMENT, FIGURE_VERTEX, figureShape } from "./figure_shape.ts";
import type { Person, PersonId } from "./people.ts";

const LIMIT = 256; // those who fade out count too
const FADE_SECONDS = 0.35;
const LONGEST_LEAD = 0.25; // seconds for which one walks on without news
const FULL_STRIDE_SPEED = 1.3;
const STANDING_SPEED = 0.12;
const NEAR_EYE = 0.6;

const SHADOW_VERTEX = /* glsl */ `
in vec4 aStance;
in vec3 aGait;
out vec3 vShadow;
void main() {
  vec2 place = aStance.xy + 0.5 * aStance.w * vec2(position.x, -position.y);
  vShadow = vec3(position.xy, aGait.z);
  gl_Position = projectionMatrix * viewMatrix * vec4(place.x, 0.004, place.y, 1.0);
}`;

const SHADOW_FRAGMENT = /* glsl */ `
in vec3 vShadow;
void main() {
  float cover = 1.0 - smoothstep(0.0, 1.0, length(vShadow.xy));
  gl_FragColor = vec4(0.0, 0.0, 0.0, 0.7 * cover * sqrt(cover) * vShadow.z);
}`;

class Figure {
  readonly place = new Vector2();
  readonly size: number;
  heading: number;
  phase: number;
  stride = 0;
  opacity = 0;
  isPresent = true;

  constructor(public person: Person) {
    const seed = [...String(person.id)].reduce((sum, c) => (31 * sum + c.charCodeAt(0)) | 0, 7);
    const chance = chanceFrom(seed);
    this.size = chance() < 0.2 ? chance(0.62, 0.76) : chance(0.92, 1.05);
    this.heading = chance(0, 2 * Math.PI);
    this.phase = chance(0, 2 * Math.PI);
    this.place.set(person.position[0], person.position[2]);
  }

  /** `lead` is the age of the news. */
  advance(seconds: number, lead: number): void {
    const { place, size } = this;
    const [x, , z] = this.person.position;
    const [vx, , vz] = this.person.velocity;
    const speed = lead < LONGEST_LEAD && this.isPresent ? Math.hypot(vx, vz) : 0;
    const share = (lag: number): number => 1 - Math.exp(-seconds / lag);
    const ahead = Math.min(lead, LONGEST_LEAD);
    place.x += share(0.06) * (x + vx * ahead - place.x);
    place.y += share(0.06) * (z + vz * ahead - place.y);
    const walks = speed > STANDING_SPEED;
    const turn = MathUtils.euclideanModulo(
      Math.atan2(vx, vz) - this.heading + Math.PI,
      2 * Math.PI,
    );
    if (walks) this.heading += share(0.15) * (turn - Math.PI);
    const stride = walks ? Math.min(Math.sqrt(speed / (FULL_STRIDE_SPEED * size)), 1.25) : 0;
    this.stride += share(0.15) * (stride - this.stride);
    // The feet keep pace with the floor.
    if (walks) this.phase += (2 * Math.PI * speed * seconds) / (CYCLE_METRES * size * stride);
    this.phase %= 2 * Math.PI;
    this.opacity = MathUtils.clamp(
      this.opacity + (this.isPresent ? seconds : -seconds) / FADE_SECONDS,
      0,
      1,
    );
  }
}

export class Figures {
  readonly group = new Group();
  private readonly figures = new Map<PersonId, Figure>();
  private readonly stances = new InstancedBufferAttribute(new Float32Array(4 * LIMIT), 4);
  private readonly gaits = new InstancedBufferAttribute(new Float32Array(3 * LIMIT), 3);
  private readonly meshes: Mesh<InstancedBufferGeometry, ShaderMaterial>[];
  private people: Person[] = [];
  private toldAt = 0;
  private drawnAt = NaN;

  constructor() {
    this.meshes = [
      this.repeat(new PlaneGeometry(2, 2), SHADOW_VERTEX, SHADOW_FRAGMENT),
      this.repeat(figureShape(), FIGURE_VERTEX, FIGURE_FRAGMENT),
    ];
    this.meshes[0].material.depthWrite = false;
    this.meshes[1].renderOrder = 1;
    this.group.add(...this.meshes);
  }

  /** `people` is the same list until there is news. With an `eye`, those in its way fade. */
  update(people: Person[], now: number, eye: Vector3 | null): void {
    if (people !== this.people) this.take(people, now);
    const seconds = now - this.drawnAt || 0;
    this.drawnAt = now;
    let count = 0;
    for (const [id, figure] of this.figures) {
      figure.advance(seconds, now - this.toldAt);
      const { place, heading, size, phase, stride, opacity, isPresent } = figure;
      if (!opacity && !isPresent) this.figures.delete(id);
      const away = eye ? Math.hypot(place.x - eye.x, place.y - eye.z) : Infinity;
      const shown = opacity * MathUtils.smoothstep(away, NEAR_EYE, 2 * NEAR_EYE);
      if (!shown || count === LIMIT) continue;
      this.stances.setXYZW(count, place.x, place.y, heading, size);
      this.gaits.setXYZ(count++, phase, stride, shown);
    }
    for (const { geometry } of this.meshes) geometry.instanceCount = count;
    this.stances.needsUpdate = this.gaits.needsUpdate = this.group.visible = count > 0;
  }

  dispose(): void {
    for (const { geometry, material } of this.meshes) {
      geometry.dispose();
      material.dispose();
    }
  }

  private take(people: Person[], now: number): void {
    this.people = people;
    this.toldAt = now;
    for (const figure of this.figures.values()) figure.isPresent = false;
    for (const person of people) {
      const figure = this.figures.get(person.id) ?? new Figure(person);
      this.figures.set(person.id, Object.assign(figure, { person, isPresent: true }));
    }
  }

  private repeat(
    shape: BufferGeometry,
    vertexShader: string,
    fragmentShader: string,
  ): Mesh<InstancedBufferGeometry, ShaderMaterial> {
    const geometry = new InstancedBufferGeometry();
    geometry.index = shape.index;
    geometry.attributes = {
      ...shape.attributes,
      aStance: this.stances.setUsage(DynamicDrawUsage),
      aGait: this.gaits.setUsage(DynamicDrawUsage),
    };
    const material = new ShaderMaterial({ vertexShader, fragmentShader, transparent: true });
    return Object.assign(new Mesh(geometry, material), { frustumCulled: false });
  }
}
