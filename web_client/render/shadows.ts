// The sun's shadow map. It covers a fixed part of the world, so that all views share its texels.
import {
  DepthTexture,
  LessEqualCompare,
  LinearFilter,
  type Material,
  Matrix4,
  type Mesh,
  OrthographicCamera,
  type Scene,
  type Sphere,
  type WebGLRenderer,
  WebGLRenderTarget,
} from "three";
import type { Lighting } from "./lighting.ts";

const SIZE = 2048;
const CASTER_LAYER = 1;
const CLIP_TO_TEXTURE = new Matrix4().makeScale(0.5, 0.5, 0.5).setPosition(0.5, 0.5, 0.5);

interface Caster {
  mesh: Mesh;
  spare: Material | Material[];
}

export class Shadows {
  private readonly camera = new OrthographicCamera();
  private readonly target: WebGLRenderTarget;
  private readonly casters: Caster[] = [];

  constructor(private readonly lighting: Lighting) {
    const depthTexture = new DepthTexture(SIZE, SIZE);
    depthTexture.compareFunction = LessEqualCompare;
    depthTexture.minFilter = depthTexture.magFilter = LinearFilter;
    this.target = new WebGLRenderTarget(SIZE, SIZE, { depthTexture });
    this.camera.layers.set(CASTER_LAYER);
    lighting.uniforms.uShadowMap.value = depthTexture;
  }

  addCaster(mesh: Mesh, depthMaterial: Material | Material[]): void {
    mesh.layers.enable(CASTER_LAYER);
    this.casters.push({ mesh, spare: depthMaterial });
  }

  render(renderer: WebGLRenderer, scene: Scene, { center, radius }: Sphere): void {
    const { camera } = this;
    const { uSunDirection, uShadowMatrix, uShadowTexel } = this.lighting.uniforms;
    camera.position.copy(center).addScaledVector(uSunDirection.value, 2 * radius);
    camera.lookAt(center);
    camera.left = camera.bottom = -radius;
    camera.right = camera.top = radius;
    camera.near = 0;
    camera.far = 4 * radius;
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
    uShadowMatrix.value
      .multiplyMatrices(CLIP_TO_TEXTURE, camera.projectionMatrix)
      .multiply(camera.matrixWorldInverse);
    uShadowTexel.value.set(1 / SIZE, (2 * radius) / SIZE);

    const before = renderer.getRenderTarget();
    this.swapMaterials();
    renderer.setRenderTarget(this.target);
    renderer.clear();
    renderer.render(scene, camera);
    renderer.setRenderTarget(before);
    this.swapMaterials();
  }

  dispose(): void {
    this.target.dispose();
  }

  private swapMaterials(): void {
    for (const caster of this.casters) {
      const { material } = caster.mesh;
      caster.mesh.material = caster.spare;
      caster.spare = material;
    }
  }
}
