// A failed test can leave a server or a browser running, which would keep its file from ending.
import { afterEach, beforeEach } from "node:test";

let timer;
beforeEach(() => clearTimeout(timer));
afterEach(() => {
  clearTimeout(timer); // a test ends right after the last of its own subtests
  timer = setTimeout(() => {
    console.log("# something was left running after the last test");
    process.exit(1);
  }, 30000).unref();
});
