// Windows cannot signal a process, only end it. This takes the signal as a message instead.
process.on('message', (signal) => process.emit(signal, signal));
process.channel?.unref();
