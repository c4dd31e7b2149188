// A renderer with no GPU places triangles on one core, stores them all, and colours them on the others
// only once it is flushed. Flushed often, it does both at once, in memory that it can use again.
// A tiled GPU would have to store and load its picture at each flush, so GPUs get none.
import { InstancedBufferGeometry, Mesh, type WebGLRenderer } from "three";

const SOFTWARE = /llvmpipe|softpipe|swiftshader|basic render/i;
const TRIANGLES_A_FLUSH = 1500;
// Of each instance in a call. With fewer, starting the instance costs more than drawing it.
const FEWEST_TRIANGLES = 10;

function flush(gl: WebGL2RenderingContext): void {
  // Without a fence, Chromium drops a flush that follows only instanced calls.
  gl.deleteSync(gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0));
  gl.flush();
}

/** If the renderer is one of those, it will draw large meshes in parts, and flush between them. */
export function paceSoftware(renderer: WebGLRenderer): void {
  const gl = renderer.getContext() as WebGL2RenderingContext;
  const names = gl.getExtension("WEBGL_debug_renderer_info");
  if (!SOFTWARE.test(gl.getParameter(names?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER))) return;
  const draw = renderer.renderBufferDirect.bind(renderer);
  const part = { start: 0, count: 0 };
  let waiting = 0;
  renderer.renderBufferDirect = (camera, scene, geometry, material, object, group): void => {
    const { drawRange, index, attributes } = geometry;
    const range = group ?? drawRange;
    const end = Math.min(range.start + range.count, (index ?? attributes.position)?.count ?? 0);
    if (!(object instanceof Mesh) || end <= range.start) {
      draw(camera, scene, geometry, material, object, group);
      return;
    }
    const instances = geometry instanceof InstancedBufferGeometry ? geometry.instanceCount : 1;
    // Parts of all instances are drawn in turn, which would blend them in another order.
    const most =
      instances > 1 && material.transparent
        ? Infinity
        : 3 * Math.max(Math.ceil(TRIANGLES_A_FLUSH / instances), FEWEST_TRIANGLES);
    for (part.start = range.start; part.start < end; part.start += part.count) {
      part.count = Math.min(most, end - part.start);
      draw(camera, scene, geometry, material, object, part);
      waiting += (instances * part.count) / 3;
      if (waiting < TRIANGLES_A_FLUSH) continue;
      waiting = 0;
      flush(gl);
    }
  };
}
