//! Files, as FRIK_FILE and FTE's binary additions have them, and searches by pattern.
//!
//! A name means `data/NAME`; reading falls back on the name itself, but never to a top-level config, which may hold
//! passwords. Writing goes only to `data/` in the user folder. An open file lives in memory, and is stored whole when
//! it is closed or the VM ends.

use bstr::ByteSlice;
use temblor_console::Origin;
use temblor_files::{Files, Location};

use super::convert::format_date;
use super::helpers::{Rows, arg_index, text_or_null};
use crate::resources::files::{FAILED, FILE_BYTES, File, MAX_OPEN_BYTES, MAX_OPEN_SEARCHES, MAX_STORED_BYTES, Mode};
use crate::{Fault, Host, Outcome, Value, Vm};

/// The work that a trip to the disk counts for.
const DISK_WORK: usize = 1 << 15;
/// A write waits for the disk, which takes milliseconds.
const WRITE_WORK: usize = 1 << 20;
const MAX_NAME_BYTES: usize = 255;
pub const ROWS: Rows = builtins! {
    "Files" {
        /// Opens `data/NAME` and gives a handle, or -1. Reading falls back on the name itself; writing stays in the
        /// user folder.
        "float fopen(string name, float mode)" [game #110, menu #48] in FRIK_FILE => open;
        /// Closes a file, and stores what was written.
        "void fclose(float file)" [game #111, menu #49] in FRIK_FILE => close;
        /// The next line without its end, or null when there are no more.
        "string fgets(float file)" [game #112, menu #50] in FRIK_FILE => read_line;
        /// Writes text.
        "void fputs(float file, string text, ...)" [game #113, menu #51] in FRIK_FILE => write_text;
        /// Reads bytes, and says how many there were.
        "int fread(float file, void *to, int bytes, optional int offset)" [all #0] in FTE_QC_FILE_BINARY => read_bytes;
        /// Writes bytes.
        "int fwrite(float file, void *from, int bytes, optional int offset)" [all #0] in FTE_QC_FILE_BINARY
            => write_bytes;
        /// Gives the position, and then moves if asked.
        "int fseek(float file, optional int position)" [all #0] in FTE_QC_FILE_BINARY => seek;
        /// Gives the size, and then changes it if asked.
        "int fsize(float file, optional int bytes)" [all #0] in FTE_QC_FILE_BINARY => resize;
        /// Writes an entity's fields as a saved game has them.
        "void writetofile(float file, entity e)" [all #606] => write_entity;
        /// Copies a file; 0 is success.
        "float fcopy(string from, string to)" [all #650] => |vm, host| Ok(status(copy(vm, host)));
        /// Renames a file that the mod wrote; 0 is success.
        "float frename(string from, string to)" [all #651] => rename;
        /// Deletes a file that the mod wrote; 0 is success.
        "float fremove(string name)" [all #652] => |vm, host| Ok(status(remove(vm, host)));
        /// Whether the mod has written a file of this name.
        "float fexists(string name)" [all #653] => |vm, host| Ok(is_stored(vm, host).into());
        /// The archive that holds a file; empty for a loose one.
        "string whichpack(string name)" [all #503] in DP_QC_WHICHPACK
            => |vm, host| text_or_null(vm, pack_of(host, str::from_utf8(vm.arg_text(0)).ok()));
        /// Lists the files that fit a pattern and gives a handle, or -1 if none does.
        "float search_begin(string pattern, float options, float quiet)" [game #444, menu #74] in DP_QC_FS_SEARCH
            => begin_search;
        /// Frees a search.
        "void search_end(float search)" [game #445, menu #75] in DP_QC_FS_SEARCH => end_search;
        /// The number of matches.
        "float search_getsize(float search)" [game #446, menu #76] in DP_QC_FS_SEARCH
            => |vm, _| Ok(Value::count(matches(vm).len()));
        /// A match's name.
        "string search_getfilename(float search, float index)" [game #447, menu #77] in DP_QC_FS_SEARCH
            => |vm, _| text_or_null(vm, chosen(vm).map(str::to_owned));
        /// A match's size in bytes.
        "float search_getfilesize(float search, float index)" [all #0] => |vm, host| {
            Ok((locate(host, chosen(vm)).map_or(0, |found| found.size) as f32).into())
        };
        /// When a loose file was last changed.
        "string search_getfilemtime(float search, float index)" [all #0]
            => |vm, host| text_or_null(vm, locate(host, chosen(vm)).and_then(modified));
        /// The archive that holds a match.
        "string search_getpackagename(float search, float index)" [all #0]
            => |vm, host| text_or_null(vm, pack_of(host, chosen(vm)));
        /// Opens a match for reading.
        "float search_fopen(float search, float index)" [all #0] => open_match;
    }
};

/// A name with nothing in it that could lead elsewhere.
fn checked(name: &[u8]) -> Option<&str> {
    let is_odd = |part: &[u8]| {
        part.is_empty() || part.starts_with(b".") || part.iter().any(|byte| matches!(byte, ..b' ' | b':' | b'\\'))
    };
    if name.len() > MAX_NAME_BYTES || name.split(|&byte| byte == b'/').any(is_odd) {
        return None;
    }
    str::from_utf8(name).ok()
}

fn data_name(vm: &Vm, argument: usize) -> Option<String> {
    let name = checked(vm.arg_text(argument))?;
    Some(format!("data/{}", name.strip_prefix("data/").unwrap_or(name)))
}

fn read(host: &dyn Host, name: &str) -> Option<Vec<u8>> {
    let lower = name.to_ascii_lowercase();
    let is_private = lower.ends_with(".cfg") && (!lower.contains('/') || lower.starts_with("configs/"));
    locate(host, Some(name)).filter(|found| !is_private && found.size <= MAX_OPEN_BYTES as u64)?;
    host.files()?.read_confined(name).ok()?
}

/// The file that an argument names.
pub fn read_named(vm: &mut Vm, host: &dyn Host, argument: usize) -> Option<Vec<u8>> {
    let content = read(host, &data_name(vm, argument)?).or_else(|| read(host, checked(vm.arg_text(argument))?));
    vm.charge(DISK_WORK + content.as_ref().map_or(0, Vec::len));
    content
}

/// Where the file that an argument names would be written, if this code may write at all.
fn destination(vm: &mut Vm, host: &dyn Host, argument: usize) -> Option<(Files, String)> {
    vm.charge(WRITE_WORK);
    let files = host.files().filter(|files| host.origin() == Origin::Local && files.user_folder().is_some())?;
    Some((files.clone(), data_name(vm, argument)?))
}

fn open(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let mode = [Some(Mode::Read), Some(Mode::Append), Some(Mode::Write), None, Some(Mode::ReadWhole)];
    let Some(mode) = arg_index(vm, 1).and_then(|number| *mode.get(number)?) else { return Ok(FAILED) };
    let opened = match mode {
        Mode::Read | Mode::ReadWhole => read_named(vm, host, 0).map(|content| (content, None)),
        Mode::Append | Mode::Write => destination(vm, host, 0).map(|destination| (Vec::new(), Some(destination))),
    };
    Ok(opened.map_or(FAILED, |(content, destination)| vm.resources.files.insert(mode, content, destination)))
}

fn close(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let handle = vm.arg_whole(0);
    let open = &mut vm.resources.files;
    let Some(mut file) = open.files.remove(handle) else { return Ok(Value::VOID) };
    open.open_bytes -= file.content.len();
    if let Err(error) = file.store() {
        vm.complain(host, error);
    }
    Ok(Value::VOID)
}

fn file(vm: &mut Vm) -> Option<&mut File> {
    let handle = vm.arg_whole(0);
    vm.resources.files.files.get_mut(handle)
}

/// A line without its end, or null when there are no more.
fn read_line(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let line = file(vm).and_then(|file| {
        let rest = file.rest();
        let is_whole = file.mode == Mode::ReadWhole;
        let line =
            if is_whole { Some(rest).filter(|rest| !rest.is_empty()) } else { rest.lines_with_terminator().next() }?;
        let text: Vec<u8> = line.iter().copied().filter(|byte| is_whole || !matches!(byte, b'\n' | b'\r')).collect();
        file.position += line.len();
        Some(text)
    });
    text_or_null(vm, line)
}

/// Writes to the file that the first argument names. Says whether that is open for writing.
pub fn write(vm: &mut Vm, bytes: &[u8]) -> Result<bool, Fault> {
    vm.charge(bytes.len());
    let handle = vm.arg_whole(0);
    let Some(file) = vm.resources.files.grown(handle, |file| file.position + bytes.len())? else { return Ok(false) };
    file.content[file.position..][..bytes.len()].copy_from_slice(bytes);
    file.position += bytes.len();
    Ok(true)
}

fn write_text(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let text = bstr::concat(vm.arg_texts(1));
    Ok(write(vm, &text)?.into())
}

fn write_entity(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let mut text = Vec::new();
    vm.save_entity(vm.arg(1), &mut text);
    Ok(write(vm, &text)?.into())
}

fn read_bytes(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let handle = vm.arg_whole(0);
    let pointer = vm.arg(1);
    let wanted = vm.arg::<u32>(2) as usize;
    let offset = vm.arg(3);
    let Some(file) = vm.resources.files.files.get_mut(handle) else { return Ok(Value::VOID) };
    let length = wanted.min(file.rest().len());
    vm.cpu.memory.bytes_mut(pointer, offset, length)?.copy_from_slice(&file.rest()[..length]);
    file.position += length;
    vm.charge(length);
    Ok((length as i32).into())
}

fn write_bytes(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let bytes = vm.cpu.memory.bytes(vm.arg(1), vm.arg(3), vm.arg::<u32>(2) as usize)?.to_vec();
    Ok(if write(vm, &bytes)? { bytes.len() as i32 } else { 0 }.into())
}

fn new_offset(vm: &Vm) -> Option<usize> {
    usize::try_from(vm.optional_arg::<i32>(1)?).ok()
}

/// Gives the position before the move.
fn seek(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let wanted = new_offset(vm);
    let Some(file) = file(vm) else { return Ok((-1).into()) };
    let old = file.position;
    file.position = wanted.unwrap_or(old);
    Ok((old as i32).into())
}

/// Gives the size before the change.
fn resize(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let handle = vm.arg_whole(0);
    let old = file(vm).map_or(-1, |file| file.content.len() as i32);
    if let Some(size) = new_offset(vm)
        && let Some(file) = vm.resources.files.grown(handle, |_| size)?
    {
        let removed = file.content.drain(size..).len();
        file.content.shrink_to_fit();
        vm.resources.files.open_bytes -= removed;
    }
    Ok(old.into())
}

/// Gives 0 for success, as in C.
fn status(outcome: Option<()>) -> Value {
    outcome.map_or(FAILED, |()| Value::VOID)
}

fn is_stored(vm: &mut Vm, host: &dyn Host) -> bool {
    vm.charge(DISK_WORK);
    host.files().zip(data_name(vm, 0)).is_some_and(|(files, name)| files.user_has(&name))
}

fn copy(vm: &mut Vm, host: &dyn Host) -> Option<()> {
    let content = read_named(vm, host, 0)?;
    let (files, name) = destination(vm, host, 1)?;
    let stored = &mut vm.resources.files.stored_bytes;
    *stored = Some(*stored + FILE_BYTES + content.len()).filter(|&bytes| bytes <= MAX_STORED_BYTES)?;
    files.write(&name, &content).ok()?;
    Some(())
}

fn remove(vm: &mut Vm, host: &dyn Host) -> Option<()> {
    let (files, name) = destination(vm, host, 0)?;
    files.remove(&name).ok()
}

fn rename(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let [from, to] = [0, 1].map(|argument| data_name(vm, argument).map(|name| name.to_lowercase()));
    let is_possible = from != to && is_stored(vm, host);
    if !is_possible || copy(vm, host).is_none() {
        return Ok(FAILED);
    }
    Ok(status(remove(vm, host)))
}

fn locate(host: &dyn Host, name: Option<&str>) -> Option<Location> {
    host.files()?.locate(name?)
}

/// The bare name of the archive that holds a file; empty for a loose file.
fn pack_of(host: &dyn Host, name: Option<&str>) -> Option<String> {
    let found = locate(host, name)?;
    if found.path.is_some() {
        return Some(String::new());
    }
    found.layer.rsplit(['/', '\\']).next().map(str::to_owned)
}

/// Only a loose file has a date.
fn modified(found: Location) -> Option<String> {
    let age = found.path?.metadata().ok()?.modified().ok()?.duration_since(std::time::UNIX_EPOCH).ok()?;
    format_date(age.as_secs() as i64, "%Y-%m-%d %H:%M:%S")
}

/// Fails when nothing matches. The flag of value 16 allows several patterns, parted by colons.
fn begin_search(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    const SEVERAL_PATTERNS: i32 = 16;
    let count = if vm.arg_whole(1) & SEVERAL_PATTERNS == 0 { 1 } else { MAX_OPEN_SEARCHES };
    let patterns = vm.arg_text(0).splitn(count, |&byte| byte == b':').filter_map(checked);
    let mut names: Vec<String> = patterns.filter_map(|pattern| Some(host.files()?.glob(pattern))).flatten().collect();
    names.sort_unstable();
    names.dedup();
    vm.charge(count * DISK_WORK + 64 * names.len());
    let searches = &mut vm.resources.files.searches;
    Ok(if names.is_empty() || searches.count() >= MAX_OPEN_SEARCHES { FAILED } else { searches.insert(names) })
}

fn end_search(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let handle = vm.arg_whole(0);
    vm.resources.files.searches.remove(handle);
    Ok(Value::VOID)
}

fn matches(vm: &Vm) -> &[String] {
    vm.resources.files.searches.get(vm.arg_whole(0)).map_or(&[], Vec::as_slice)
}

fn chosen(vm: &Vm) -> Option<&str> {
    matches(vm).get(arg_index(vm, 1)?).map(String::as_str)
}

fn open_match(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let content = chosen(vm).and_then(|name| read(host, name));
    vm.charge(DISK_WORK + content.as_ref().map_or(0, Vec::len));
    Ok(content.map_or(FAILED, |content| vm.resources.files.insert(Mode::Read, content, None)))
}
