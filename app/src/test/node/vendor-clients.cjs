// Drives the stand-in servers with the vendors' own clients. VendorClientsTest runs it twice:
// "seed" fills the servers, and "verify" reads what evalsync then wrote.
const assert = require("node:assert/strict");
const { Client } = require("langsmith");
const { LangfuseClient } = require("@langfuse/client");

const ROWS = 130;
const { LANGSMITH_ENDPOINT, LANGFUSE_BASE_URL, RUN_ID } = process.env;
for (const url of [LANGSMITH_ENDPOINT, LANGFUSE_BASE_URL]) {
  assert.equal(new URL(url).hostname, "127.0.0.1");
}
const smith = new Client({ autoBatchTracing: false });
const fuse = new LangfuseClient();

async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

async function seedLangSmith() {
  await assert.rejects(smith.readDataset({ datasetName: "research" }), /not found/);
  const dataset = await smith.createDataset("research");
  await smith.createExamples(
    Array.from({ length: ROWS + 1 }, (_, n) => ({
      dataset_id: dataset.id,
      inputs: { question: `Question ${n}` },
      outputs: { notes: `Note ${n}` },
      metadata: { draft: true },
      ...(n === 0 && { split: ["test"], source_run_id: RUN_ID }),
    })),
  );
  const examples = await all(smith.listExamples({ datasetName: "research" }));
  assert.equal(examples.length, ROWS + 1);
  const numbered = (n) => examples.find((one) => one.inputs.question === `Question ${n}`);
  const before = await smith.readDatasetVersion({ datasetId: dataset.id, tag: "latest" });

  await smith.updateExample({ id: numbered(1).id, dataset_id: dataset.id, metadata: { owner: "kim" } });
  const updated = await smith.readExample(numbered(1).id);
  assert.deepEqual(updated.metadata, { owner: "kim", dataset_split: ["base"] });
  assert.deepEqual(updated.outputs, { notes: "Note 1" });

  await smith.deleteExample(numbered(ROWS).id);
  const byId = { datasetId: dataset.id, exampleIds: [numbered(ROWS).id] };
  assert.equal((await all(smith.listExamples(byId))).length, 0);
  assert.equal((await all(smith.listExamples({ ...byId, asOf: before.as_of }))).length, 1);

  const run = await smith.readRun(RUN_ID);
  const newer = await smith.runs.retrieve(RUN_ID, { project_id: run.session_id, selects: ["INPUTS", "OUTPUTS"] });
  assert.deepEqual(newer.inputs, run.inputs);
  assert.deepEqual((await all(smith.listFeedback({ runIds: [RUN_ID] }))).map((one) => one.comment), ["Wrong"]);
}

async function seedLangfuse() {
  const datasetName = "team/research";
  await assert.rejects(fuse.api.datasets.get(datasetName), { statusCode: 404 });
  await fuse.api.datasets.create({ name: datasetName });
  for (let n = 0; n <= ROWS; n++) {
    const item = { id: `item-${n}`, input: `Question ${n}`, expectedOutput: "Yes", metadata: { notes: `Note ${n}` } };
    await fuse.api.datasetItems.create({ datasetName, ...item });
  }
  const updated = await fuse.api.datasetItems.create({ datasetName, id: "item-1", metadata: { owner: "kim" } });
  assert.deepEqual([updated.input, updated.metadata], ["Question 1", { owner: "kim" }]);
  await fuse.api.datasetItems.create({ datasetName, id: `item-${ROWS}`, status: "ARCHIVED" });
  assert.equal((await fuse.api.datasetItems.get(`item-${ROWS}`)).status, "ARCHIVED");
  assert.equal((await fuse.dataset.get(datasetName)).items.length, ROWS);
}

async function verify() {
  const examples = await all(smith.listExamples({ datasetName: "research" }));
  assert.equal(examples.filter((one) => one.metadata.expected_behavior === one.outputs.notes).length, ROWS);
  const first = examples.find((one) => one.inputs.question === "Question 0");
  assert.deepEqual([first.metadata.dataset_split, first.metadata.draft, first.source_run_id], [["test"], true, RUN_ID]);

  const { items } = await fuse.dataset.get("team/research");
  assert.equal(items.filter((one) => one.metadata.expected_behavior?.startsWith("Note ")).length, ROWS - 1);
  assert.deepEqual(items.find((one) => one.id === "item-1").metadata, { owner: "kim", failure_mode: "grounding" });

  assert.equal((await all(smith.listExamples({ datasetName: "published" }))).length, 49);
  assert.equal((await fuse.dataset.get("published")).items.length, 49);
}

(process.argv[2] === "seed" ? seedLangSmith().then(seedLangfuse) : verify()).catch((error) => {
  console.error(error);
  process.exit(1);
});
