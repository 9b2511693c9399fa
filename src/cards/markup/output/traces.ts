/** Lines that only a stack trace or a compiler writes. */
const FRAMES = [
  // Python
  /^[\s|+]*(?:File "[^"]+", line \d|(?:Exception Group )?Traceback \(most recent call last\))/,
  // Java and .NET, which translates its "at"
  /^(?:\s*at|\s+\p{L}{1,4}) [\w$<][\w$<>`+/@-]*\.[^\s(]+\((?:\)|[\w[][^()]*\)(?:$| in | ~?\[| dans ))/u,
  /^\s+at \S+ \((?:<anonymous>|native|index \d+)\)$/,
  /^\s*(?:\.\.\. \d+ (?:more|common frames)|--- End of .{1,80} ---$)/,
  // Node and Rust
  /^\s*(?:at|-->) .*(?:\.[a-z]{1,6}|node:[\w/]{1,80}|<anonymous>):\d+:\d+\)?(?: \{)?$/,
  /^(?:thread '[^']*' panicked at |stack backtrace:$)/,
  // Go
  /^(?:goroutine \d+ \[|\s*\S+\.go:\d+(?: \+0x[\da-f]+)?$)/,
  // Ruby
  /^\s*(?:(?:\d+: )?from )?\S+:\d+:in [`']/,
  // PHP and gdb
  /^#\d+ +(?:\{main\}|0x[\da-f]+ |\[internal function\]|\S+\(\d+\): )/,
  // PowerShell
  /^(?:At .+:\d+ char:\d+$|\s*\+ (?:CategoryInfo|FullyQualifiedErrorId) *:|Line \|$|at .+: line \d+$)/,
  // Compilers
  /^\S+\.\w{1,5}(?::\d+:\d+:|\(\d+,\d+\):) (?:fatal )?(?:error|warning)\b/,
];
const UNDERLINE = /^(?=.*(?:\^|\+ +~))(?:\s[\s|]*|\+ +)[~^]+$/;
const EXCEPTION =
  /^\s*(?:---> |Caused by: |Exception in thread |Unhandled [Ee]xception|Uncaught |panic: |fatal error: |\[signal |(?:PHP )?(?:Fatal error|Stack trace):|[\w.$:\\]*(?:Error|Exception)(?: \[\w+\]| \(\w+\))?(?::|$))/;
/** The line before each of these belongs to it: the function, the message or the source. */
const FOLLOWS_ITS_SUBJECT = /^(?:\s*\S+\.go:\d|At .+ char:\d|Line \|$)/;
const GOES_ON = /^(?:\s+\S|\}$|exit status \d|During handling of |The above exception )/;
const PYTHON_FRAME = /^\s*File "/;
const PYTHON_END = /^[A-Za-z_][\w.]*(?::|$)/;
const POWERSHELL_PLACE = /^At .+ char:\d/;
const LINES_OF_MESSAGE = 3;

/** Marks the lines of stack traces, with the exception that each one explains. */
export function markTraces(lines: string[], marks: boolean[]): void {
  let isOpen = false;
  let lastFrame = '';
  for (const [index, line] of lines.entries()) {
    if (line === '') {
      isOpen = false;
    } else if (UNDERLINE.test(line) || FRAMES.some((frame) => frame.test(line))) {
      if (lines[index - 1] && (UNDERLINE.test(line) || FOLLOWS_ITS_SUBJECT.test(line)))
        marks[index - 1] = true;
      markException(lines, marks, index);
      if (!UNDERLINE.test(line)) lastFrame = line;
      marks[index] = isOpen = true;
    } else if (isOpen) {
      const endsPython = PYTHON_FRAME.test(lastFrame) && PYTHON_END.test(line);
      const isSource = POWERSHELL_PLACE.test(lastFrame) && line.startsWith('+ ');
      isOpen = endsPython || isSource || GOES_ON.test(line) || EXCEPTION.test(line);
      if (isOpen) marks[index] = true;
      if (endsPython) lastFrame = '';
    }
  }
}

/** Looks above a first frame for its exception, whose message may take a few lines. */
function markException(lines: string[], marks: boolean[], frame: number): void {
  const isGo = lines[frame]?.startsWith('goroutine');
  for (let index = frame - 1; index >= frame - LINES_OF_MESSAGE; index--) {
    const line = lines[index];
    if (line === undefined || marks[index] || (line === '' && !isGo)) return;
    if (EXCEPTION.test(line)) marks.fill(true, index, frame);
  }
}
