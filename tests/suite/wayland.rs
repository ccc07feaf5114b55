//! The real window, under a headless sway of its own.

use std::fs::{self, Permissions};
use std::io::Read;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use crate::program::{SLIDE, TestFolder};
use crate::window_driver::{Process, wait_for};

/// sway refuses to run as root, so root runs it as this user.
const NOBODY: u32 = 65_534;

struct Compositor {
    _process: Process,
    /// Its sockets are here.
    runtime: tempfile::TempDir,
}

impl Compositor {
    fn start() -> Self {
        let runtime = tempfile::tempdir().unwrap();
        fs::set_permissions(&runtime, Permissions::from_mode(0o700)).unwrap();

        let mut sway = Command::new("sway");
        sway.args(["--config", "/dev/null"])
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .env("XDG_RUNTIME_DIR", runtime.path())
            .env("WLR_BACKENDS", "headless")
            .env("WLR_RENDERER", "pixman")
            .env("WLR_LIBINPUT_NO_DEVICES", "1")
            .stderr(Stdio::null());
        if runtime.path().metadata().unwrap().uid() == 0 {
            chown(&runtime, Some(NOBODY), Some(NOBODY)).unwrap();
            sway.uid(NOBODY).gid(NOBODY);
        }

        let compositor = Self {
            _process: Process(sway.spawn().unwrap()),
            runtime,
        };
        wait_for("sway", || !compositor.windows().is_empty());
        compositor
    }

    fn connect<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command
            .env("XDG_RUNTIME_DIR", self.runtime.path())
            .env("WAYLAND_DISPLAY", "wayland-1")
    }

    /// Its tree as JSON, or nothing until it has started.
    fn windows(&self) -> String {
        let mut paths = self
            .runtime
            .path()
            .read_dir()
            .unwrap()
            .flatten()
            .map(|entry| entry.path());
        let Some(socket) = paths.find(|path| path.extension().is_some_and(|end| end == "sock"))
        else {
            return String::new();
        };

        let mut swaymsg = Command::new("swaymsg");
        let output = swaymsg.args(["-t", "get_tree", "-s"]).arg(socket).output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    }

    /// Each run of wtype is a new keyboard, which the window needs a moment to hear of.
    fn press(&self, key: &str) {
        let mut wtype = Command::new("wtype");
        self.connect(wtype.args(["-s", "500", key]))
            .status()
            .unwrap();
    }
}

#[test]
#[ignore = "needs sway, wtype and a Vulkan driver"]
fn on_wayland_it_takes_keys_quits_cleanly_and_prints_its_events() {
    let folder = TestFolder::with(SLIDE);

    for presenter in ["", "--gpu", "--software"] {
        let sway = Compositor::start();
        let mut command = folder.command(&format!(
            "a.svg --paused --print-events --event 0:click#box {presenter}"
        ));
        let mut player = Process(
            sway.connect(&mut command)
                .stdout(Stdio::piped())
                .spawn()
                .unwrap(),
        );
        wait_for("the window", || sway.windows().contains("a.svg, paused"));

        wait_for("the exit", || {
            sway.press("q");
            player.0.try_wait().unwrap().is_some()
        });

        let mut events = String::new();
        player
            .0
            .stdout
            .take()
            .unwrap()
            .read_to_string(&mut events)
            .unwrap();
        assert_eq!(player.0.wait().unwrap().code(), Some(0));
        assert!(events.contains("click#box"), "{events}");
    }
}
