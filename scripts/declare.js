// Writes the client's type declarations into types/. Each file is done alone, which needs no check of the server.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import typescript from 'typescript';

const [source, target] = ['../client/', '../types/'].map((path) => new URL(path, import.meta.url));

mkdirSync(target, { recursive: true });
for (const fileName of readdirSync(source)) {
  const text = readFileSync(new URL(fileName, source), 'utf8');
  const { outputText, diagnostics } = typescript.transpileDeclaration(text, { fileName, reportDiagnostics: true });
  for (const { messageText } of diagnostics) {
    console.error(`client/${fileName}: ${typescript.flattenDiagnosticMessageText(messageText, '\n')}`);
    process.exitCode = 1;
  }
  writeFileSync(new URL(fileName.replace(/\.ts$/, '.d.ts'), target), outputText);
}
