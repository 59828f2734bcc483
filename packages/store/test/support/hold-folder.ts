// Opens the folder given, prints "open" or the reason why not, and stays until its input ends.
import { openDataFolder } from '../../src/index.ts'

try {
  await openDataFolder(process.argv[2])
  console.log('open')
  process.stdin.resume()
} catch (error) {
  console.log(error.message)
}
