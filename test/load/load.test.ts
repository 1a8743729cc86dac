import { expect } from 'chai';
import { killServers } from '../support/command.js';
import { runLoad } from './load.js';

describe('a server under load', () => {
  after(killServers);

  it('answers rightly among cancels and dropped connections, and keeps no handle', async function () {
    if (process.platform !== 'linux') this.skip();
    this.timeout(180_000);
    // Few threads, so that most statements go through the queue.
    const flags = ['--hiveconf', 'hive.server2.async.exec.threads=4'];
    const { wrong, samples, cancels, drops } = await runLoad({
      sessions: 20,
      statements: 600,
      rounds: 3,
      seed: 1,
      flags,
    });
    expect(wrong).to.eql([]);
    expect(Math.min(cancels, drops)).to.be.above(3);
    expect(samples[2].handles).to.be.at.most(Math.max(samples[0].handles, samples[1].handles));
  });
});
