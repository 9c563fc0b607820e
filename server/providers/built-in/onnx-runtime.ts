/**
 * Runs ONNX models on the ONNX Runtime library that sherpa-onnx installs, through its C interface.
 * sherpa-onnx itself gives only finished text, and onnxruntime-node downloads from outside npm as it installs.
 */
import { createRequire } from 'node:module';
import koffi from 'koffi';

export interface Tensor {
  data: Float32Array | BigInt64Array;
  shape: number[];
}

export const integerRow = (values: number[]): Tensor => ({
  data: BigInt64Array.from(values, BigInt),
  shape: [1, values.length],
});

/** Fills the outputs in place, so the caller must know their shapes. */
export type RunModel = (inputs: Record<string, Tensor>, outputs: Record<string, Tensor>) => void;

type Pointer = bigint;
type NativeFunction = (...values: unknown[]) => unknown;

/** These constants are from onnxruntime_c_api.h. */
const API_VERSION = 17;
const LOG_ERRORS_ONLY = 3;
const ELEMENT_TYPE = { float: 1, int64: 7 };
const HANDLE = 'void *';
const NEW_HANDLE = koffi.out('void **');
const PATH = process.platform === 'win32' ? 'str16' : 'str';
const NAMES = 'const char **';

/** Each function's place in the OrtApi table, to which releases only append, its result and its parameters. */
const FUNCTIONS = {
  GetErrorMessage: [2, 'str', [HANDLE]],
  CreateEnv: [3, HANDLE, ['int', 'str', NEW_HANDLE]],
  DisableTelemetryEvents: [6, HANDLE, [HANDLE]],
  CreateSession: [7, HANDLE, [HANDLE, PATH, HANDLE, NEW_HANDLE]],
  Run: [9, HANDLE, [HANDLE, HANDLE, NAMES, 'void **', 'size_t', NAMES, 'size_t', 'void **']],
  CreateSessionOptions: [10, HANDLE, [NEW_HANDLE]],
  DisableMemPattern: [17, HANDLE, [HANDLE]],
  DisableCpuMemArena: [19, HANDLE, [HANDLE]],
  SetIntraOpNumThreads: [24, HANDLE, [HANDLE, 'int']],
  CreateTensorWithDataAsOrtValue: [
    49,
    HANDLE,
    [HANDLE, HANDLE, 'size_t', 'int64_t *', 'size_t', 'int', NEW_HANDLE],
  ],
  CreateCpuMemoryInfo: [69, HANDLE, ['int', 'int', NEW_HANDLE]],
  ReleaseStatus: [93, 'void', [HANDLE]],
  ReleaseValue: [96, 'void', [HANDLE]],
} as const;

type FunctionName = keyof typeof FUNCTIONS;

/** What native code points into. Without a reference, the collector would unload a library or free a tensor in use. */
const inUse = new Set<object>();

function libraryPath(): string {
  const { platform, arch } = process;
  const file =
    platform === 'win32' ? 'onnxruntime.dll' : `libonnxruntime.${platform === 'darwin' ? 'dylib' : 'so'}`;
  const sherpa = createRequire(import.meta.url).resolve('sherpa-onnx-node');
  return createRequire(sherpa).resolve(`sherpa-onnx-${platform.replace('win32', 'win')}-${arch}/${file}`);
}

function bindFunctions(): Record<FunctionName, NativeFunction> {
  const entry = (table: Pointer, place: number): Pointer =>
    koffi.decode(table, place * koffi.sizeof(HANDLE), HANDLE);
  const library = koffi.load(libraryPath());
  inUse.add(library);
  const base = library.func('__stdcall', 'OrtGetApiBase', HANDLE, [])();
  const api = koffi.call(entry(base, 0), koffi.proto('__stdcall', null, HANDLE, ['uint32_t']), API_VERSION);
  return Object.fromEntries(
    Object.entries(FUNCTIONS).map(([name, [place, result, parameters]]) => [
      name,
      koffi.decode(entry(api, place), koffi.proto('__stdcall', null, result, [...parameters])),
    ]),
  ) as Record<FunctionName, NativeFunction>;
}

/** Only for a worker. Returns a function that loads a model, which then lasts as long as the process. */
export function loadOnnxRuntime(): (path: string) => RunModel {
  const api = bindFunctions();

  function call(name: FunctionName, ...values: unknown[]): void {
    const status = api[name](...values);
    if (!status) return;
    const message = api.GetErrorMessage(status);
    api.ReleaseStatus(status);
    throw new Error(`ONNX Runtime failed in ${name}: ${message}`);
  }

  function create(name: FunctionName, ...values: unknown[]): Pointer {
    const created = [0n];
    call(name, ...values, created);
    return created[0] as Pointer;
  }

  const environment = create('CreateEnv', LOG_ERRORS_ONLY, 'tableread');
  call('DisableTelemetryEvents', environment);
  const memory = create('CreateCpuMemoryInfo', 0, 0);
  const options = create('CreateSessionOptions');
  call('SetIntraOpNumThreads', options, 1);
  // Shapes differ from run to run, and an arena would keep the memory of the longest audio for good.
  call('DisableMemPattern', options);
  call('DisableCpuMemArena', options);

  function wrap({ data, shape }: Tensor): Pointer {
    const type = data instanceof Float32Array ? ELEMENT_TYPE.float : ELEMENT_TYPE.int64;
    return create('CreateTensorWithDataAsOrtValue', memory, data, data.byteLength, shape, shape.length, type);
  }

  return (path) => {
    const session = create('CreateSession', environment, path, options);
    return (inputs, outputs) => {
      inUse.add(inputs).add(outputs);
      const given = Object.values(inputs).map(wrap);
      const wanted = Object.values(outputs).map(wrap);
      try {
        const [inputNames, outputNames] = [Object.keys(inputs), Object.keys(outputs)];
        call('Run', session, null, inputNames, given, given.length, outputNames, wanted.length, wanted);
      } finally {
        for (const value of [...given, ...wanted]) api.ReleaseValue(value);
        inUse.delete(inputs);
        inUse.delete(outputs);
      }
    };
  };
}
