//! Opens an address in the user's browser, with no shell between.

use std::io;
use std::process::{Command, Stdio};

/// Uses the program that `BROWSER` names, or else the system's own way.
pub fn open(url: &str) -> io::Result<()> {
    let mut command = match std::env::var_os("BROWSER").filter(|program| !program.is_empty()) {
        Some(program) => Command::new(program),
        None if cfg!(target_os = "macos") => Command::new("open"),
        None if cfg!(windows) => Command::new("explorer"),
        None => Command::new("xdg-open"),
    };
    // In a process group of its own, the browser is spared the Ctrl-C that ends the server.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut child = command.arg(url).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    std::thread::spawn(move || child.wait());
    Ok(())
}
