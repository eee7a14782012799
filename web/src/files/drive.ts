import type { DriveFile } from '../types';

/** Adds files to a drive. One whose name is taken by other contents gets a number, so that nothing is replaced. */
export function withFiles(drive: DriveFile[], added: DriveFile[]): DriveFile[] {
  const files = [...drive];
  for (const { name, contents } of added) {
    const [stem = '', extension] = name.replace(/^.*[/\\]/, '').toUpperCase().replace(/[^!-~]|[:*?"<>|]/g, '_').split('.');
    const suffix = extension ? `.${extension.slice(0, 3)}` : '';
    for (let copy = 1; ; copy++) {
      const number = copy === 1 ? '' : String(copy);
      const free = (stem || 'FILE').slice(0, 8 - number.length) + number + suffix;
      const taken = files.find((file) => file.name.toUpperCase() === free);
      if (!taken) files.push({ name: free, contents });
      if (!taken || taken.contents.join() === contents.join()) break;
    }
  }
  return files;
}
