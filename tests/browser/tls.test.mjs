import assert from "node:assert/strict";
import { test } from "node:test";
import { launchBrowser, openPage } from "../support/browser.mjs";
import { makeCertificate } from "../support/certificate.mjs";
import { OPERATOR, run, scratchFile, serve, until } from "../support/fieldcast.mjs";

// Fine steps make frames of several fragments, from a mesh that is still quick to simulate.
const scene = {
  objects: { ball: { shape: "sphere", size: 2, segments: 500, visible: false } },
  simulations: {
    ripples: {
      type: "wave",
      on: "ball",
      resolution: 2,
      speed: 0.1,
      damping: 0,
      bits: 24,
      range: 0.01,
    },
  },
};

function listenToWorker() {
  window.frameSizes = [];
  window.Worker = class extends Worker {
    constructor(url) {
      super(url);
      this.addEventListener("message", ({ data }) => {
        if (data.frame) window.frameSizes.push(data.frame.bytes);
        if (data.type === "closed") window.frameSizes.push(-1);
      });
    }
  };
}

test("Chromium takes large frames over TLS, from a private show", async (t) => {
  const { certificate, key } = makeCertificate();
  const show = scratchFile("show.json", { scenes: { large: scene } });
  const mismatched = await run([
    show,
    "--tls-cert",
    certificate,
    "--tls-key",
    makeCertificate().key,
    "--listen",
    "127.0.0.1:0",
  ]);
  assert.match(mismatched.stderr, /--tls-key .* not the certificate's key/);

  const server = await serve(t, [show, "--tls-cert", certificate, "--tls-key", key, "--private"]);
  assert.match(server.link, /^https:/);
  const browser = await launchBrowser();
  const page = await openPage(t, browser, server.link, {
    viewport: { width: 100, height: 100 },
    ignoreHTTPSErrors: true,
    beforeLoad: listenToWorker,
  });
  t.after(() => browser.close());
  const touches = Array.from({ length: 400 }, (_, i) => ({
    type: "impulse",
    point: [Math.sin(i), Math.sin(2.3 * i), Math.cos(3.1 * i)],
    radius: 0.03,
    strength: 0.5,
  }));
  const post = ([body, token]) =>
    fetch("api/events", {
      method: "POST",
      headers: { Authorization: `Bearer ${token}` },
      body,
    }).then(({ status }) => status);
  assert.equal(await page.evaluate(post, [JSON.stringify(touches), OPERATOR]), 200);
  const sizes = await until("large frames", async () => {
    const all = await page.evaluate(() => window.frameSizes);
    return all.filter((size) => size > 200000).length >= 10 && all;
  });
  assert.ok(!sizes.includes(-1), "the connection broke");
});
