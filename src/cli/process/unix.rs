//! Ending cleanly from a signal handler or from inside the allocator. This is all of the project's `unsafe` code.
//!
//! Invariant: what runs there neither allocates nor takes a lock. So the texts that it needs are made beforehand, and
//! are handed over through atomic pointers.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::{CStr, CString, c_char, c_int};
use std::fs::File;
use std::io;
use std::os::fd::FromRawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering};

use crate::cli::status::NO_RESULT;

/// Those that end a process, apart from Ctrl-C, which stops a run in good order.
const FATAL_SIGNALS: [c_int; 7] =
    [libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT, libc::SIGXCPU, libc::SIGXFSZ, libc::SIGALRM, libc::SIGABRT];

/// How the standard library's panics begin when there is no room for the stacks of a new thread.
const NO_ROOM_FOR_A_THREAD: [&str; 3] =
    ["failed to spawn thread", "failed to allocate an alternative stack", "failed to set up alternative stack"];

static UNFINISHED: [Slot; 2] = [Slot::empty(), Slot::empty()];
static NO_RESULT_TEXT: Slot = Slot::empty();

/// A text that can be taken from anywhere.
///
/// Invariant: the pointer is null, or is that of a C string which is never changed or freed.
struct Slot(AtomicPtr<c_char>);

impl Slot {
    const fn empty() -> Slot {
        Slot(AtomicPtr::new(ptr::null_mut()))
    }

    fn set(&self, text: Option<&[u8]>) {
        let text = text.and_then(|text| CString::new(text).ok());
        self.0.store(text.map_or(ptr::null_mut(), CString::into_raw), Ordering::SeqCst);
    }

    fn take(&self) -> Option<&'static CStr> {
        let pointer = self.0.swap(ptr::null_mut(), Ordering::SeqCst);
        // SAFETY: by the invariant.
        (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) })
    }
}

/// Names the first or the second file that is being written, to be removed if the process ends first.
pub fn set_unfinished(which: usize, path: Option<&Path>) {
    UNFINISHED[which].set(path.map(|path| path.as_os_str().as_bytes()));
}

/// Sets what standard output gets if the run ends with no result.
pub fn set_no_result_text(text: Option<&str>) {
    NO_RESULT_TEXT.set(text.map(str::as_bytes));
}

/// Removes the unfinished files, and prints the text for no result. Each is done once.
pub fn abandon() {
    for path in UNFINISHED.iter().filter_map(Slot::take) {
        // SAFETY: the path is a C string.
        unsafe { libc::unlink(path.as_ptr()) };
    }
    if let Some(text) = NO_RESULT_TEXT.take() {
        write_unbuffered(libc::STDOUT_FILENO, text.to_bytes());
    }
}

fn write_unbuffered(descriptor: c_int, text: &[u8]) {
    // SAFETY: the pointer and the length are those of one slice.
    unsafe { libc::write(descriptor, text.as_ptr().cast(), text.len()) };
}

/// To be called once, before any other thread starts.
pub fn prepare() {
    for signal in FATAL_SIGNALS {
        // SAFETY: the handler keeps the invariant of this file.
        unsafe {
            // What was ignored stays so, as `nohup` expects.
            if libc::signal(signal, libc::SIG_IGN) != libc::SIG_IGN {
                libc::signal(signal, on_fatal_signal as extern "C" fn(c_int) as libc::sighandler_t);
            }
        }
    }

    let usual_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let message = panic.payload().downcast_ref::<String>().map_or("", String::as_str);
        if NO_ROOM_FOR_A_THREAD.iter().any(|start| message.starts_with(start)) {
            out_of_memory();
        }
        usual_hook(panic);
    }));

    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    share_one_heap_if_space_is_limited();
}

/// glibc reserves 64 MiB of address space for each thread's heap, which `ulimit -v` counts in full.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn share_one_heap_if_space_is_limited() {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: `limit` is there to be written, and no other thread is allocating.
    unsafe {
        libc::getrlimit(libc::RLIMIT_AS, &mut limit);
        if limit.rlim_cur != libc::RLIM_INFINITY {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}

/// Cleans up, and then lets the signal do what it would have done. So the parent sees which one it was.
extern "C" fn on_fatal_signal(signal: c_int) {
    abandon();
    // SAFETY: both may be called from a signal handler.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

fn out_of_memory() -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    // Other threads are about to run out too. They wait for the first to end the process.
    while IS_ENDING.swap(true, Ordering::SeqCst) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    abandon();
    write_unbuffered(libc::STDERR_FILENO, b"stopped: out of memory; the system refused to give more\n");
    // SAFETY: it runs no destructor and no exit handler.
    unsafe { libc::_exit(NO_RESULT.into()) }
}

/// The system's allocator, except that a refusal ends the process as a limit does, and not with an abort.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[inline(always)]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { out_of_memory() } else { block }
}

// SAFETY: each call is passed on to `System` as it is, and none unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

/// If the path is one such as `/dev/fd/1`, that descriptor. To open the path would start at the top of the file.
pub fn own_descriptor(path: &Path) -> Option<io::Result<File>> {
    let descriptor: c_int = path.file_name()?.to_str()?.parse().ok()?;
    let folder = path.parent()?.canonicalize().ok()?;
    let is_folder = |name: &str| Path::new(name).canonicalize().is_ok_and(|own| own == folder);
    if !is_folder("/dev/fd") && !is_folder("/proc/self/fd") {
        return None;
    }
    // SAFETY: `dup` takes any number, and what it returns has no other owner.
    Some(match unsafe { libc::dup(descriptor) } {
        -1 => Err(io::ErrorKind::NotFound.into()),
        copy => Ok(unsafe { File::from_raw_fd(copy) }),
    })
}
