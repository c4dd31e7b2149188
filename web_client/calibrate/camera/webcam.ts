// The tablet's own camera.
import { type Frame, Problem } from "./findings.ts";

// A page in the background gets no frames, and neither does one whose camera was taken away.
const STALL_SECONDS = 20;
const POLL_MILLISECONDS = 50;

const REFUSALS: Record<string, string> = {
  NotAllowedError:
    "The browser was not allowed to use the camera. Allow it in this site's settings, beside the address, and for the browser in the device's own settings. Then try again.",
  NotFoundError:
    "This device has no camera. Open this page on a tablet or a phone, or plug in a webcam.",
  NotReadableError: "Another program is using the camera. Close that, and try again.",
};

/** What a camera may set by itself, and the value that keeps it as it is. */
const AUTOMATIC = {
  focusMode: "focusDistance",
  exposureMode: "exposureTime",
  whiteBalanceMode: "colorTemperature",
};

/** This page over HTTPS, if the server has its usual port for that. */
export function secureAddress(): string {
  return Object.assign(new URL(location.href), { protocol: "https:", port: "8443" }).href;
}

export class Webcam {
  private readonly canvas = document.createElement("canvas");
  private readonly context = this.canvas.getContext("2d", { willReadFrequently: true });

  private constructor(
    readonly video: HTMLVideoElement,
    private readonly track: MediaStreamTrack,
    /** The `deviceId` of the next camera, if there are several. */
    readonly other: string | undefined,
  ) {}

  /** Throws a `Problem` that says what to do. */
  static async open(deviceId?: string): Promise<Webcam> {
    if (!isSecureContext)
      throw new Problem(
        "Browsers give the camera only to pages that came over HTTPS. Start the server with --lan, open this page at its HTTPS address, and accept the warning about its certificate.",
      );
    const video = Object.assign(document.createElement("video"), {
      muted: true,
      playsInline: true,
    });
    let track: MediaStreamTrack | undefined;
    try {
      const which = deviceId ? { deviceId: { exact: deviceId } } : { facingMode: "environment" };
      const stream = await navigator.mediaDevices.getUserMedia({
        video: { ...which, width: 1920, height: 1080, frameRate: 30 },
      });
      [track] = stream.getVideoTracks();
      video.srcObject = stream;
      await video.play();
      const all = await navigator.mediaDevices.enumerateDevices();
      const ids = all.filter(({ kind }) => kind === "videoinput").map((one) => one.deviceId);
      const next = (ids.indexOf(track.getSettings().deviceId ?? "") + 1) % ids.length;
      return new Webcam(video, track, ids.length > 1 ? ids[next] : undefined);
    } catch (error) {
      track?.stop();
      const { name, message } = error as Error;
      throw new Problem(
        REFUSALS[name] ?? `The camera could not be opened (${message}). Try another browser.`,
      );
    }
  }

  close(): void {
    this.track.stop();
  }

  /** Fixes focus, exposure and colour, where the browser can. The scan does not depend on it. */
  async hold(held: boolean): Promise<void> {
    const { track } = this;
    const able = (track.getCapabilities?.() ?? {}) as Record<string, string[] | undefined>;
    const present = track.getSettings() as Record<string, unknown>;
    const advanced = Object.entries(AUTOMATIC)
      .filter(([mode, value]) => able[mode]?.includes("manual") && (!held || present[value]))
      .map(([mode, value]) =>
        held ? { [mode]: "manual", [value]: present[value] } : { [mode]: "continuous" },
      );
    if (advanced.length) await track.applyConstraints({ advanced }).catch(() => {});
  }

  async next(): Promise<Frame> {
    const { video, canvas, context } = this;
    await this.nextIsShown();
    const [width, height] = [video.videoWidth, video.videoHeight];
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    if (!context) throw new Problem("The browser has no memory left for the camera's picture.");
    context.drawImage(video, 0, 0);
    return context.getImageData(0, 0, width, height);
  }

  private nextIsShown(): Promise<void> {
    return new Promise((resolve, reject) => {
      const stall = setTimeout(
        () => reject(new Problem("The camera stopped. Keep this page in front, and scan again.")),
        1000 * STALL_SECONDS,
      );
      const done = (): void => {
        clearTimeout(stall);
        resolve();
      };
      if (this.video.requestVideoFrameCallback) this.video.requestVideoFrameCallback(done);
      else setTimeout(done, POLL_MILLISECONDS);
    });
  }
}
