// Serves one JavaScript function to evalsync, by the JSON Lines protocol of docs/reference/targets.md.
// Its argument is the function, as FILE:EXPORT. Only Node's own modules may be used here.
import { resolve } from "node:path";
import { StringDecoder } from "node:string_decoder";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";

// What the function prints goes to standard error. A child process can still write to standard
// output, so each reply starts a line of its own.
const write = process.stdout.write.bind(process.stdout);
process.stdout.write = process.stderr.write.bind(process.stderr);

function plain(key, value) {
  if (value instanceof Map) return Object.fromEntries(value);
  if (value instanceof Set) return [...value];
  return typeof value === "bigint" ? String(value) : value;
}

function send(reply) {
  write(`\n${JSON.stringify(reply, plain)}\n`);
}

// The stack, without the frames of this file and of Node.
function explain(error) {
  const text = error instanceof Error ? String(error.stack) : `Thrown: ${inspect(error)}`;
  const ours = (line) => line.includes(import.meta.url) || /^\s+at .*\bnode:/.test(line);
  const cause = error?.cause ? `\nCaused by ${explain(error.cause)}` : "";
  return text.split("\n").filter((line) => !ours(line)).join("\n") + cause;
}

async function load(spec) {
  const colon = spec.lastIndexOf(":");
  const module = await import(pathToFileURL(resolve(spec.slice(0, colon))).href);
  const names = spec.slice(colon + 1).split(".");
  // Node can't always tell a CommonJS module's exports, and then has them only as the default.
  let owner = names[0] in module ? module : module.default;
  for (const name of names.slice(0, -1)) owner = owner?.[name];
  const found = owner?.[names.at(-1)];
  if (typeof found !== "function") {
    throw new TypeError(`${spec} is not a function. The exports are: ${Object.keys(module)}`);
  }
  return found.bind(owner);
}

async function joined(pieces) {
  let text = "";
  for await (const piece of pieces) {
    if (typeof piece !== "string") throw new TypeError("The function must yield only text.");
    text += piece;
  }
  return text;
}

// A streaming SDK's result holds promises, which JSON would show as empty objects.
async function settled(output) {
  if (output instanceof Uint8Array) return new StringDecoder("utf8").end(output);
  if (output?.constructor !== Object) return output;
  return Object.fromEntries(await Promise.all(Object.entries(output).map(async ([key, value]) => [key, await value])));
}

async function answer(call, { id, input, ping, revision }) {
  try {
    const start = performance.now();
    if (!ping) process.env.EVALSYNC_REVISION = revision ?? "";
    let output = ping ? "pong" : call(input);
    if (typeof output?.then === "function") output = await output;
    if (output?.[Symbol.asyncIterator] || typeof output?.next === "function") {
      output = await joined(output);
    }
    if (output instanceof Error) throw output;
    output = await settled(output);
    send({ id, output: output ?? null, latency_ms: Math.round(performance.now() - start) });
  } catch (error) {
    send({ id, error: explain(error) });
  }
}

const [spec] = process.argv.splice(2);
const decoder = new StringDecoder("utf8");
let call;
let unfinished = "";
process.stdin.on("data", (bytes) => {
  const lines = (unfinished + decoder.write(bytes)).split("\n");
  unfinished = lines.pop();
  for (const line of lines) answer(call, JSON.parse(line));
});
process.stdin.on("end", () => process.exit(0));

try {
  call = await load(spec);
  send({ ready: true });
} catch (error) {
  send({ ready: false, error: explain(error) });
}
