// Projectors, a bowed wall and a camera, as light and lenses. It shares no code with the product.
// `makeOptics` uses nothing from outside itself, so that a page can be given it as text.

/**
 * The wall is `wall` metres wide and high, about the origin, with y up and z towards the room.
 * `projectors` has the width and height in pixels of each, by name, from left to right. They hang
 * askew, overlap, and differ in brightness, colour and gamma.
 */
export function makeOptics({ wall: [wide, high], projectors: sizes, bow = 0.025 * wide, ...rest }) {
  const { daylight = 0.04, noise = 2, barrel = 0.08, frames: frameSize = [640, 360] } = rest;
  const { delay = 1, exposure = "auto", hotspot = 0.12, vignette = 0 } = rest;
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const minus = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
  const unit = (a) => a.map((value) => value / Math.sqrt(dot(a, a)));
  const cross = (a, b) =>
    [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
  const axesOf = (from, to, roll) => {
    const ahead = unit(minus(to, from));
    const right = unit(cross(ahead, [Math.sin(roll), Math.cos(roll), 0]));
    return { from, ahead, right, down: cross(ahead, right) };
  };
  const depthAt = (x, y) => {
    const [s, t] = [(2 * x) / wide, (2 * y) / high];
    return -bow * (1 - s * s) * (1 + 0.3 * s + 0.15 * Math.cos(2 * t));
  };
  const pointAt = (x, y) => [x, y, depthAt(x, y)];

  const names = Object.keys(sizes);
  const part = wide / names.length;
  const lamps = names.map((name, index) => {
    const pick = (...values) => values[index % values.length];
    const x = (index + 0.5) * part - wide / 2;
    const [width, height] = sizes[name];
    const away = 1.6 * Math.max(part, high);
    const from = [x + pick(0.12, -0.1, -0.16) * away, pick(0.1, 0.16, -0.08) * away, away];
    return {
      name,
      width,
      height,
      ...axesOf(from, [x + pick(0.02, 0.05, -0.01) * part, 0, 0], pick(0.035, -0.03, 0.02)),
      focal: [away / (1.42 * part), away / (1.3 * high)],
      colour: pick([1, 1, 1], [0.78, 0.8, 0.88], [0.98, 0.9, 0.85]),
      gamma: pick(2.2, 2.4, 2),
      light: new Float32Array(3 * width * height),
    };
  });
  /** Where on its output a lamp lights a point, and how strongly. */
  const reach = (lamp, point) => {
    const ray = minus(point, lamp.from);
    const ahead = dot(ray, lamp.ahead);
    const u = 0.5 + (lamp.focal[0] * dot(ray, lamp.right)) / ahead;
    const v = 0.5 + (lamp.focal[1] * dot(ray, lamp.down)) / ahead;
    const [x, y, z] = point;
    const normal = [(z - depthAt(x + 1e-4, y)) / 1e-4, (z - depthAt(x, y + 1e-4)) / 1e-4, 1];
    const slant = -dot(ray, normal) / Math.sqrt(dot(normal, normal));
    const shading = 1 - 2 * hotspot * ((u - 0.5) ** 2 + (v - 0.5) ** 2);
    return { u, v, strength: (shading * slant * lamp.from[2] ** 2) / ahead ** 3 };
  };
  const blur = (values, width, height, channels, share) => {
    const line = new Float32Array(width * channels);
    for (let row = 0, at = 0; row < height; row++, at += line.length) {
      line.set(values.subarray(at, at + line.length));
      for (let i = channels; i < line.length - channels; i++)
        values[at + i] += share * (line[i - channels] + line[i + channels] - 2 * line[i]);
    }
    line.set(values.subarray(0, line.length));
    for (let row = 1, at = line.length; row < height - 1; row++)
      for (let i = 0; i < line.length; i++, at++) {
        const here = values[at];
        values[at] += share * (line[i] + values[at + line.length] - 2 * here);
        line[i] = here;
      }
  };

  const [width, height] = frameSize;
  const radius = Math.hypot(width, height) / 2;
  let camera;
  let scene = null;
  const rayAt = (x, y) => {
    const [a, b] = [(x - width / 2) / radius, (y - height / 2) / radius];
    const scale = (1 + barrel * (a * a + b * b)) / camera.focal;
    return camera.ahead.map(
      (ahead, k) => ahead + scale * (a * camera.right[k] + b * camera.down[k]),
    );
  };
  const seenAt = (x, y) => {
    const { from } = camera;
    const ray = rayAt(x, y);
    let point = [0, 0, 0];
    for (let round = 0; round < 5; round++) {
      const along = (point[2] - from[2]) / ray[2];
      point = pointAt(from[0] + along * ray[0], from[1] + along * ray[1]);
    }
    return point;
  };
  /** Stands the camera so that it sees that share of the wall's width, about `middle`. */
  const stand = ({ middle = 0, share = 1, nudge = 0 } = {}) => {
    const across = Math.max(1.2 * share * wide, (1.3 * high * width) / height);
    const x = middle * wide;
    const target = [x + (nudge * across) / width, 0, 0];
    camera = { ...axesOf([x + 0.05 * across, -0.1 * high, 0.9 * across], target, 0.015) };
    camera.focal = (0.9 * width) / radius;
    camera.stray = new Float32Array(width * height);
    for (const lamp of lamps) lamp.seen = { pixels: [], at: [], s: [], t: [], strength: [] };
    for (let y = 0, pixel = 0; y < height; y++)
      for (let x = 0; x < width; x++, pixel++) {
        const point = seenAt(x + 0.5, y + 0.5);
        const onWall = Math.abs(point[0]) < wide / 2 && Math.abs(point[1]) < high / 2;
        const off = ((x - width / 2) ** 2 + (y - height / 2) ** 2) / radius ** 2;
        const taken = (onWall ? 1 : 0.15) * (1 - vignette * off);
        camera.stray[pixel] = taken * daylight * (1 + point[0] / wide);
        for (const lamp of lamps) {
          const { u, v, strength } = reach(lamp, point);
          if (!(Math.min(u, v) > 0 && Math.max(u, v) < 1)) continue;
          const column = Math.max(0, Math.min(u * lamp.width - 0.5, lamp.width - 1.001));
          const row = Math.max(0, Math.min(v * lamp.height - 0.5, lamp.height - 1.001));
          lamp.seen.pixels.push(pixel);
          lamp.seen.at.push(3 * (Math.floor(row) * lamp.width + Math.floor(column)));
          lamp.seen.s.push(column % 1);
          lamp.seen.t.push(row % 1);
          lamp.seen.strength.push(taken * strength);
        }
      }
    scene = null;
  };
  const render = () => {
    const light = new Float32Array(3 * width * height);
    let total = 0;
    for (const { seen, light: shown, width: columns, lit } of lamps)
      for (let i = 0; lit && i < seen.pixels.length; i++) {
        const s = seen.s[i];
        const t = seen.t[i];
        for (let k = 0, a = seen.at[i], b = a + 3 * columns; k < 3; k++, a++, b++) {
          const upper = shown[a] + s * (shown[a + 3] - shown[a]);
          const lower = shown[b] + s * (shown[b + 3] - shown[b]);
          const value = seen.strength[i] * (upper + t * (lower - upper));
          light[3 * seen.pixels[i] + k] += value;
          total += value / light.length;
        }
      }
    // Some of the projectors' light comes back from the room.
    let mean = 0;
    for (let i = 0; i < light.length; i++) {
      light[i] += camera.stray[(i / 3) | 0] + 0.03 * total;
      mean += light[i] / light.length;
    }
    blur(light, width, height, 3, 0.25);
    return { light, mean };
  };

  // sRGB's curve, with a shoulder.
  const curve = Float32Array.from({ length: 4097 }, (_, k) => {
    const light = (1.2 * (k / 4096)) / (1 + (0.2 * k) / 4096);
    return 255 * (light < 0.0031 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);
  });
  let seed = 1;
  const random = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const grain = Float32Array.from(
    { length: 3 * width * height + 9973 },
    () => 2 * noise * (random() + random() + random() - 1.5),
  );
  const past = [];
  let gain = 0.4;
  stand();

  return {
    stand,
    /** Gives a projector its picture, with 1 or 4 values a pixel, from the top row down. */
    show(name, values) {
      const lamp = lamps[names.indexOf(name)];
      const count = lamp.width * lamp.height;
      const step = values.length / count;
      const lights = Float32Array.from({ length: 256 }, (_, value) => (value / 255) ** lamp.gamma);
      lamp.lit = values.some((value, at) => value && (step === 1 || at % 4 < 3));
      scene = null;
      if (!lamp.lit) return void lamp.light.fill(0);
      for (let i = 0; i < count; i++)
        for (let k = 0; k < 3; k++)
          lamp.light[3 * i + k] = lamp.colour[k] * lights[values[step * i + (step > 1 ? k : 0)]];
      blur(lamp.light, lamp.width, lamp.height, 3, 0.25);
    },
    /** The next frame, `delay` frames late. Its upper rows are read out before the lower. */
    frame() {
      scene ??= render();
      past.push(scene);
      if (past.length > delay + 2) past.shift();
      const [older, newer = older] = past;
      const wanted = Math.min(0.16 / newer.mean, 0.9);
      gain = exposure === "auto" ? gain * (wanted / gain) ** 0.4 : exposure;
      const data = new Uint8ClampedArray(4 * width * height).fill(255);
      const torn = Math.floor(random() * height) * width;
      const first = Math.floor(random() * 9973);
      for (let pixel = 0, i = 0; pixel < width * height; pixel++) {
        const { light } = pixel < torn ? older : newer;
        for (let k = 0; k < 3; k++, i++)
          data[4 * pixel + k] =
            curve[Math.min(4096 * gain * light[i] + 0.5, 4096) | 0] + grain[first + i];
      }
      return { width, height, data };
    },
    /** In the camera's pixels, from the top left and clockwise; null for those out of view. */
    corners() {
      return [-1, 1, 1, -1].map((side, index) => {
        const ray = minus([(side * wide) / 2, index < 2 ? high / 2 : -high / 2, 0], camera.from);
        const [a, b] = [camera.right, camera.down].map(
          (axis) => (camera.focal * dot(ray, axis)) / dot(ray, camera.ahead),
        );
        let scale = 1;
        for (let round = 0; round < 20; round++)
          scale = 1 / (1 + barrel * (a * a + b * b) * scale ** 2);
        const [x, y] = [width / 2 + radius * scale * a, height / 2 + radius * scale * b];
        return x > 0 && x < width && y > 0 && y < height ? [x, y] : null;
      });
    },
    /** The projectors that reach a place of the wall: where on their outputs, and with what light. */
    lighting(x, y) {
      return lamps
        .map((lamp) => ({
          name: lamp.name,
          colour: lamp.colour,
          gamma: lamp.gamma,
          ...reach(lamp, pointAt(x, y)),
        }))
        .filter(({ u, v }) => Math.min(u, v) > 0 && Math.max(u, v) < 1);
    },
    /** The place of a flat wall that the camera, with a perfect lens, would take that place for. */
    seenAs(x, y) {
      const ray = minus(pointAt(x, y), camera.from);
      return [0, 1].map((k) => camera.from[k] - (camera.from[2] * ray[k]) / ray[2]);
    },
  };
}
