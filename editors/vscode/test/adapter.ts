// Drives `fxlab dap` from the protocol's own test client.
import { DebugClient } from '@vscode/debugadapter-testsupport';
import assert from 'node:assert/strict';
import * as path from 'node:path';

const project = path.resolve('../../tests/editors/project');
const shader = path.join(project, 'light_ps.hlsl');

async function main(): Promise<void> {
  const client = new DebugClient(process.env.FXLAB ?? 'fxlab', 'dap', 'fxlab');
  client.defaultTimeout = 60_000;
  await client.start();
  try {
    await client.hitBreakpoint({ inputs: [project], size: [64, 36], pixel: [32, 18] }, { path: shader, line: 12 });
    const { stackFrames } = (await client.stackTraceRequest({ threadId: 1 })).body;
    assert.deepEqual(stackFrames.map(({ name, line }) => `${name}:${line}`), ['diffuse:12', 'main:17']);
    assert.equal((await client.evaluateRequest({ expression: 'tint.xy * 2', frameId: 1 })).body.result, '(2, 1)');
    await Promise.all([client.stepBackRequest({ threadId: 1 }), client.assertStoppedLocation('step', { path: shader, line: 11 })]);
    await client.setBreakpointsRequest({ source: { path: shader }, breakpoints: [] });
    await Promise.all([client.continueRequest({ threadId: 1 }), client.waitForEvent('terminated')]);
    console.log('debug adapter: ok');
  } finally {
    await client.stop();
  }
}

void main();
