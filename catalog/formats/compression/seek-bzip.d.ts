/** The part of seek-bzip that Skep uses. The package has no types of its own. */
declare module 'seek-bzip' {
  interface Input {
    readByte(): number;
  }
  const bzip: {
    Stream: new () => Input;
    /** Decodes one bzip2 stream, and reads no further. */
    decode(input: Input, output: { writeByte(byte: number): void }): void;
  };
  export default bzip;
}
