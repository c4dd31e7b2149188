// Runs in the page, before its own scripts. `probe.watch` times the page's work for some seconds.
// Drawing in software would take both cores from the rest, so it is left out unless asked for.
export function installProbe() {
  const webgl = WebGL2RenderingContext.prototype;
  const DRAWS = ["drawArrays", "drawElements", "drawArraysInstanced", "drawElementsInstanced"];
  const FILLS = ["clear", "blitFramebuffer", "generateMipmap"];
  const UPLOADS = ["bufferData", "bufferSubData", "texImage2D", "texSubImage2D", "texSubImage3D"];
  const real = Object.fromEntries(
    [...DRAWS, ...FILLS, ...UPLOADS].map((name) => [name, webgl[name]]),
  );
  // A picture that never got its mipmaps would later be drawn black, and too cheaply.
  const mipmapped = new WeakSet();
  function mipmapOnce(target) {
    const texture = target === this.TEXTURE_2D && this.getParameter(this.TEXTURE_BINDING_2D);
    if (!texture || mipmapped.has(texture)) return;
    mipmapped.add(texture);
    real.generateMipmap.call(this, target);
  }
  const allowDrawing = (allowed) => {
    for (const name of [...DRAWS, ...FILLS]) webgl[name] = allowed ? real[name] : () => {};
    if (!allowed) webgl.generateMipmap = mipmapOnce;
  };
  const counts = { frames: 0, pictures: 0 };
  let times = null;
  let drawing = false;
  let uploading = 0;

  window.Worker = class extends Worker {
    constructor(url) {
      super(url);
      this.addEventListener("message", ({ data }) => {
        counts.frames += Boolean(data.frame);
        if (data.frame) times?.decode.push(1000 * data.frame.decodeSeconds);
      });
    }
  };

  const request = requestAnimationFrame;
  window.requestAnimationFrame = (callback) =>
    request((now) => {
      counts.pictures++;
      const started = performance.now();
      uploading = 0;
      callback(now);
      const gl = times && document.querySelector("canvas").getContext("webgl2");
      if (!gl) return;
      const asked = performance.now();
      // Both wait for the GPU process; only the first also waits for the picture.
      if (drawing) gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
      else gl.getError();
      times.script.push(asked - started - uploading);
      times.upload.push(uploading + performance.now() - asked);
      times.draw.push(performance.now() - started);
    });

  const timeUploads = (timed) => {
    for (const name of UPLOADS) {
      webgl[name] = timed
        ? function (...values) {
            uploading -= performance.now();
            real[name].apply(this, values);
            uploading += performance.now();
          }
        : real[name];
    }
  };

  allowDrawing(false);
  window.probe = {
    counts,
    async watch(seconds, withDrawing) {
      drawing = withDrawing;
      allowDrawing(drawing);
      timeUploads(true);
      const taken = { decode: [], script: [], upload: [], draw: [] };
      times = taken;
      do await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
      while (taken.draw.length < 5);
      times = null;
      timeUploads(false);
      allowDrawing(false);
      return taken;
    },
  };
}
