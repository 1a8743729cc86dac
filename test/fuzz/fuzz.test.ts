import { expect } from 'chai';
import { describeFailure, fuzz } from './runner.js';

const [SEED, COUNT] = [1, 150];

describe('damaged input', () => {
  it('is read, or refused with an error of our own, by every parser', async function () {
    this.timeout(180_000);
    const { counts, failures } = await fuzz({ seed: SEED, to: COUNT });
    expect(failures.map((failure) => describeFailure(SEED, failure))).to.deep.equal([]);
    for (const [parser, { read, refused }] of Object.entries(counts)) {
      expect(read + refused, parser).to.equal(COUNT);
      // Otherwise the samples are wrong, and nothing past the first check is tried.
      expect(read, parser).to.be.above(0);
    }
  });
});
