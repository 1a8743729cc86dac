import type { Properties, Storage } from '../../../../catalog/descriptors.js';
import type { Field } from '../../../../catalog/types.js';
import { formatName, refuseUnsupportedOptions, type FormatName } from '../../formats.js';
import { avroSerde, avroSource, columnarSerde, libsvmSource, lineSerde, recordSource, textSource } from './codecs.js';
import { delimitedText } from './delimited.js';
import type { FileFormat, FormatContext, FormatFactory } from './format.js';
import { orc } from './orc.js';
import { parquet } from './parquet.js';
import { sessionProperties } from './settings.js';

const FORMATS: Readonly<Record<FormatName, FormatFactory>> = {
  parquet,
  orc,
  lazySimple: delimitedText,
  multiDelimit: lineSerde('multiDelimit'),
  openCsv: lineSerde('openCsv'),
  regex: lineSerde('regex'),
  jsonSerde: lineSerde('jsonSerde'),
  binaryColumnar: columnarSerde('binaryColumnar'),
  textColumnar: columnarSerde('textColumnar'),
  avroSerde,
  avro: avroSource,
  csv: recordSource('csv'),
  json: recordSource('json'),
  text: textSource,
  libsvm: libsvmSource,
};

/** The table properties that formats read. Others, such as the time of the last DDL, must not spoil what is cached. */
const OF_SOURCES = /^(orc|parquet)\./i;
const OF_SERDES =
  /^(orc|parquet|avro|serialization|field|collection|colelction|mapkey|escape|skip|textinputformat|timestamp|input|json|text|hive)\.|Char$/i;

const matching = (properties: Properties, names: RegExp): Properties =>
  Object.fromEntries(Object.entries(properties).filter(([name]) => names.test(name)));

/** A source's options win over its table's properties, while a SerDe's properties yield to them. */
export function openFormat(
  storage: Storage,
  tableProperties: Properties,
  columns: readonly Field[],
  context: FormatContext,
): FileFormat {
  const properties =
    storage.kind === 'source'
      ? { ...matching(tableProperties, OF_SOURCES), ...storage.options }
      : {
          ...sessionProperties(context.emitter.settings),
          ...storage.properties,
          ...matching(tableProperties, OF_SERDES),
        };
  refuseUnsupportedOptions(properties);
  return FORMATS[formatName(storage)]({ storage, properties, columns }, context);
}
