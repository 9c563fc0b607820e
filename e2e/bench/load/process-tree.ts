import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

export interface Usage {
  /** Pages that processes share are counted in each, so this errs high. */
  residentMb: number;
  cpuSeconds: number;
}

/** `ps` writes [days-]hours:minutes:seconds. */
function seconds(time: string): number {
  const parts = time.split(/[-:]/).map(Number).reverse();
  return parts.reduce((total, part, index) => total + part * ([1, 60, 3600, 86_400][index] ?? 0), 0);
}

/** Of a process and its workers. */
export async function usageOf(pid: number): Promise<Usage> {
  const { stdout } = await promisify(execFile)('ps', ['-A', '-o', 'pid=,ppid=,rss=,time=']);
  const rows = stdout.split('\n').map((line) => line.trim().split(/\s+/));
  const ours = rows.filter(([own, parent]) => Number(own) === pid || Number(parent) === pid);
  return {
    residentMb: ours.reduce((total, [, , kilobytes]) => total + Number(kilobytes) / 1024, 0),
    cpuSeconds: ours.reduce((total, [, , , time = '']) => total + seconds(time), 0),
  };
}
