import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

export interface FunctionCall {
  type: 'functionCall';
  name: string;
  params: unknown;
  result: unknown;
}

export type HistoryItem =
  { type: 'system' | 'user'; text: string } | { type: 'model'; response: (string | FunctionCall)[] };

export interface Generated {
  response: string;
  functionCalls?: { functionName: string; params: unknown }[];
  metadata: { stopReason: string };
}

interface Sequence {
  contextSize: number;
  nextTokenIndex: number;
  tokenMeter: { usedOutputTokens: number };
}

export interface Llama {
  createGrammarForJsonSchema(schema: object): Promise<object>;
  loadModel(options: { modelPath: string }): Promise<{
    trainContextSize: number;
    createContext(options: { contextSize: number }): Promise<{ getSequence(): Sequence }>;
  }>;
}

/** The part of node-llama-cpp that is used here. It is not a dependency, so its own types are out of reach. */
interface NodeLlamaCpp {
  getLlama(options: object): Promise<Llama>;
  LlamaChat: new (options: {
    contextSequence: Sequence;
  }) => {
    generateResponse(history: HistoryItem[], options: object): Promise<Generated>;
  };
}

export function importLlamaCpp(runtimeFolder: string): Promise<NodeLlamaCpp> {
  return import(
    pathToFileURL(createRequire(join(runtimeFolder, 'package.json')).resolve('node-llama-cpp')).href
  );
}
