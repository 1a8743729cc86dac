import type { Properties } from '../../descriptors.js';
import { Options } from '../options.js';
import type { AvroCodec } from './container.js';

export const SCHEMA_LITERAL = 'avro.schema.literal';

const CODECS: Readonly<Record<string, AvroCodec>> = {
  uncompressed: 'null',
  null: 'null',
  deflate: 'deflate',
  snappy: 'snappy',
  zstandard: 'zstandard',
};

export function avroOptions(properties: Properties) {
  const options = new Options(properties);
  const schema = options.text('avroSchema', SCHEMA_LITERAL);
  return {
    schema: schema === 'none' ? undefined : schema,
    recordName: options.text('recordName', 'avro.schema.name'),
    recordNamespace: options.text('recordNamespace', 'avro.schema.namespace'),
    byPosition: options.flag('positionalFieldMatching'),
    codec: (): AvroCodec => options.choice(['compression', 'avro.output.codec'], CODECS) ?? 'null',
  };
}
