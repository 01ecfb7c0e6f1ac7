//! Runs a command on a pseudo-terminal.

use std::{
    ffi::OsStr,
    fs::File,
    io::{Read, Write},
    os::unix::ffi::OsStrExt,
    process::{Child, Command},
    sync::mpsc::{self, Receiver},
    thread,
};

use rustix::{
    fs::{Mode, OFlags},
    process::{Pid, Signal, kill_process},
    pty::{self, OpenptFlags},
    termios::{Winsize, tcsetwinsize},
};

pub(crate) struct Terminal {
    child: Child,
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    /// What has been shown since the last thing that was waited for.
    unread: String,
}

impl Terminal {
    pub(crate) fn spawn(mut command: Command) -> Terminal {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        rustix::io::fcntl_setfd(&master, rustix::io::FdFlags::CLOEXEC).unwrap();
        pty::grantpt(&master).and_then(|()| pty::unlockpt(&master)).unwrap();
        let name = pty::ptsname(&master, Vec::new()).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let slave =
            rustix::fs::open(OsStr::from_bytes(name.as_bytes()), flags, Mode::empty()).unwrap();
        tcsetwinsize(&slave, Winsize { ws_row: 24, ws_col: 100, ws_xpixel: 0, ws_ypixel: 0 })
            .unwrap();
        command.env("TERM", "xterm").stdin(slave.try_clone().unwrap());
        let child = command.stdout(slave.try_clone().unwrap()).stderr(slave).spawn().unwrap();

        let keyboard = File::from(master);
        let (mut output, (shown, screen)) = (keyboard.try_clone().unwrap(), mpsc::channel());
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = output.read(&mut buffer) {
                _ = shown.send(buffer[..count].to_vec());
            }
        });
        Terminal { child, keyboard, screen, unread: String::new() }
    }

    pub(crate) fn press(&mut self, keys: &str) -> &mut Terminal {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Sends SIGINT, as Ctrl-C does while no line is being edited. This is not the child's
    /// controlling terminal, so it sends no signals itself.
    pub(crate) fn interrupt(&mut self) -> &mut Terminal {
        kill_process(Pid::from_child(&self.child), Signal::INT).unwrap();
        self
    }

    #[track_caller]
    pub(crate) fn wait_for(&mut self, text: &str) -> &mut Terminal {
        loop {
            if let Some(start) = self.unread.find(text) {
                self.unread.drain(..start + text.len());
                return self;
            }
            match self.screen.recv_timeout(super::PATIENCE) {
                Ok(bytes) => self.unread += &String::from_utf8_lossy(&bytes),
                Err(_) => panic!("{text:?} never came after {:?}", self.unread),
            }
        }
    }

    /// All that is shown from here until the command ends.
    pub(crate) fn rest(&mut self) -> String {
        let bytes: Vec<u8> = self.screen.iter().flatten().collect();
        std::mem::take(&mut self.unread) + &String::from_utf8_lossy(&bytes)
    }

    pub(crate) fn status(&mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
