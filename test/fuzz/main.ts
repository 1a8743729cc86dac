/** npm run fuzz -- [--seed N] [--count INPUTS_PER_PARSER] [--parser NAME]... [--replay INDEX] */
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { describeFailure, fuzz, PARSERS } from './runner.js';

const { values } = parseArgs({
  options: {
    seed: { type: 'string', default: '1' },
    count: { type: 'string', default: '10000' },
    parser: { type: 'string', multiple: true, default: PARSERS },
    replay: { type: 'string' },
  },
});

function refuse(reason) {
  console.error(reason);
  process.exit(2);
}

const whole = (name) =>
  /^\d+$/.test(values[name]) ? Number(values[name]) : refuse(`--${name} must be a whole number, not '${values[name]}'`);

if (!values.parser.every((name) => PARSERS.includes(name))) refuse(`--parser must be one of ${PARSERS.join(', ')}`);
if (values.replay && values.parser.length > 1) refuse('--replay needs one --parser');

const seed = whole('seed');
const inputs = values.replay
  ? { from: whole('replay'), to: whole('replay') + 1, save: join(mkdtempSync(join(tmpdir(), 'skep-fuzz-')), 'input') }
  : { to: whole('count') };
const onParserDone = (parser, { read, refused, failed, slowestMs }) =>
  console.log(`${parser}: ${read} read, ${refused} refused, ${failed} failed; the slowest took ${slowestMs} ms`);
const { failures } = await fuzz({ seed, parsers: values.parser, onParserDone, ...inputs });

const firstOfEachKind = new Map(failures.toReversed().map((each) => [each.why.replace(/-?\d+n?/g, ''), each]));
for (const failure of firstOfEachKind.values()) console.log(`\n${describeFailure(seed, failure)}`);
if (inputs.save) console.log(`The input is in ${inputs.save}`);
process.exitCode = failures.length > 0 ? 1 : 0;
