// What this tab holds, and the steps that change it. Steps run one at a time, in order.

import { call, pulse, Stopped, upload } from "./server.js";

const TYPING_PAUSE = 250;
const PROGRESS_PAUSE = 400;

export const state = {
  start: null, // the language, its texts, and the files from the command line
  file: null,
  view: null,
  form: null, // one that is typed on the page, in place of a file
  isAtHome: false, // the first screen is shown, though a file is open
  window: {},
  history: [],
  notices: [],
  saved: null,
  progress: null,
  steps: 0,
  isStopped: false,
};
export const listeners = { changed() {}, waiting() {} };

let queue = Promise.resolve();
let typing = null;

export const isBusy = () => state.steps > 0 || typing !== null;

export function step(job) {
  finishTyping();
  state.steps += 1;
  listeners.waiting();
  queue = queue.then(async () => {
    const watch = setInterval(showProgress, PROGRESS_PAUSE);
    await job().catch(fail);
    clearInterval(watch);
    state.steps -= 1;
    state.progress = null;
    // Drawing an older draft would wipe out what has been typed since.
    if (!isBusy()) listeners.changed();
  });
  return queue;
}

// What was clicked or typed while another file was on its way is not about that file.
function stepOnFile(job) {
  const { file } = state;
  return step(async () => file === state.file && job());
}

function fail(error) {
  if (error instanceof Stopped) state.isStopped = true;
  else tell([`${state.start?.texts.failed ?? ""} ${error.message}`]);
}

export function tell(notices) {
  state.notices = [...new Set([...state.notices, ...notices])];
}

async function showProgress() {
  const reply = await pulse(state.file?.id).catch(() => null);
  if (reply && state.steps) {
    state.progress = reply;
    listeners.waiting();
  }
}

export async function keepAlive() {
  const wasStopped = state.isStopped;
  state.isStopped = await pulse().then(() => false, (error) => error instanceof Stopped);
  if (state.isStopped !== wasStopped) listeners.changed();
}

export async function ask(name, values) {
  const reply = await call(name, { language: state.start.language, ...values });
  tell(reply.notices);
  return reply;
}

async function show(draft, change = null) {
  const view = await ask("view", { file: state.file.id, draft, change, window: state.window });
  if (view.refusal && change) {
    tell([view.refusal]); // the file is still open, as it was
    return;
  }
  state.view = view;
  if (change && view.draft && JSON.stringify(draft) !== JSON.stringify(view.draft)) {
    state.history.push(draft);
    state.saved = null;
  }
  // So that a reload loses nothing. The browser drops it with the tab.
  sessionStorage.setItem(location.pathname, JSON.stringify({ file: state.file, draft: view.draft }));
}

async function load(file, draft = null) {
  Object.assign(state, { file, form: null, isAtHome: false, view: null, window: {}, history: [], saved: null });
  listeners.changed();
  await show(draft);
}

async function greet(chosen = null) {
  state.start = await call("start", { preferred: navigator.languages, chosen });
  tell(state.start.notices);
}

export const begin = (andThen) =>
  step(async () => {
    await greet();
    const before = JSON.parse(sessionStorage.getItem(location.pathname));
    const file = before?.file ?? state.start.files[0];
    if (file) await load(file, before?.draft);
    await andThen();
  });

export const setLanguage = (language, andThen) =>
  step(async () => {
    await greet(language);
    if (state.file) await show(state.view?.draft);
    await andThen();
  });

export const openGiven = (file) => step(() => load(file));

export const openExample = (name) => step(async () => load((await ask("example", { name })).file));

export const setAtHome = (isAtHome) => step(async () => Object.assign(state, { isAtHome }));

// One line cannot be a sheet, and must not take the place of the file that is open.
export const openPasted = (text) =>
  /[\r\n]/.test(text.trim())
    ? openDropped([new File([text], `${state.start.texts.pasted}.txt`)])
    : step(async () => tell([state.start.texts.pasteHow]));

export const openDropped = (files) =>
  step(async () => {
    const { texts, largest } = state.start;
    state.notices = [];
    if (files.length > 1) return tell([texts.oneFile]);
    const [file] = files;
    if (file.size > largest) return tell([`${file.name}: ${texts.tooLarge}`]);
    const content = await file.arrayBuffer().catch(() => null);
    if (content === null) return tell([`${file.name}: ${texts.unreadable}`]);
    await load(await upload(file.name, content));
  });

export const change = (what) =>
  stepOnFile(async () => {
    if (["answer", "sheet", "header", "afresh"].includes(what.do)) state.window = {};
    await show(state.view.draft, what);
  });

export function type(what) {
  if (typing && typing.box !== boxOf(what)) finishTyping();
  clearTimeout(typing?.timer);
  typing = { what, box: boxOf(what), timer: setTimeout(finishTyping, TYPING_PAUSE) };
  listeners.waiting();
}

const boxOf = (what) => JSON.stringify({ ...what, value: null });

function finishTyping() {
  if (!typing) return;
  const { what, timer } = typing;
  clearTimeout(timer);
  typing = null;
  change(what);
}

export const look = (window) =>
  stepOnFile(async () => {
    state.window = window;
    await show(state.view.draft);
  });

export const undo = () =>
  stepOnFile(async () => {
    state.saved = null;
    if (state.history.length) await show(state.history.pop());
  });

export const dismiss = () => step(async () => (state.notices = []));

export const download = (ending, save) =>
  stepOnFile(async () => {
    if (!state.view.answer?.title) return;
    const reply = await ask("download", { file: state.file.id, draft: state.view.draft, ending });
    if (!reply.content) return;
    save(reply.name, Uint8Array.from(atob(reply.content), (letter) => letter.charCodeAt(0)));
    state.saved = { name: reply.name, isRemembered: reply.remembered };
  });

export const recollect = (forget, display) =>
  step(async () => {
    display((await ask("memory", { forget })).groups);
    if (forget && state.view?.draft) await show(state.view.draft);
  });
