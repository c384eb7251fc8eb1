#!/usr/bin/env node
import { handleClosedStreams } from "./exit.js";
import { runProgram } from "./program.js";

handleClosedStreams();
await runProgram(process.argv.slice(2));
