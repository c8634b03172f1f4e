//! Reads the limits on this process's memory. Only Linux has the files; elsewhere none is found.

use std::path::{Path, PathBuf};

/// What the rest of the process may take meanwhile. Most of that address space is only reserved.
pub(super) const SPARE_ADDRESS_SPACE: u64 = 128 << 20;
const SPARE_IN_A_CGROUP: u64 = 32 << 20;

pub(super) struct Limit {
    /// Its name in messages.
    pub(super) name: &'static str,
    pub(super) bytes: u64,
    /// What is in use, and the spare memory.
    pub(super) taken: u64,
}

impl Limit {
    pub(super) fn room(&self) -> u64 {
        self.bytes.saturating_sub(self.taken)
    }
}

pub(super) fn address_space_limit() -> Option<Limit> {
    let bytes = number_after(&read("/proc/self/limits")?, "Max address space ")?;
    let used = 1024 * number_after(&read("/proc/self/status")?, "VmSize:")?;
    Some(Limit { name: "ulimit -v", bytes, taken: used + SPARE_ADDRESS_SPACE })
}

/// The limit with the least room, among the process's cgroup and those above it. Slurm puts the limit
/// on the job, and the process in a group some levels below that.
pub(super) fn cgroup_limit() -> Option<Limit> {
    let (mount, own) = memory_cgroup(&read("/proc/self/cgroup")?, &read("/proc/self/mountinfo")?)?;
    own.ancestors().filter_map(|group| limit_of(&mount.join(group))).min_by_key(Limit::room)
}

/// The folder where the cgroups that control memory are mounted, and the process's path within it.
///
/// ```text
/// groups:  4:memory:/slurm/job_7                     in version 1 of cgroups
///          0::/slurm/job_7                           in version 2
/// mounts:  40 36 0:36 /slurm /sys/fs/cgroup rw - cgroup2 cgroup2 rw
/// ```
///
/// This mount shows the groups from `/slurm` down, so the answer is `/sys/fs/cgroup` and `job_7`.
fn memory_cgroup(groups: &str, mounts: &str) -> Option<(PathBuf, PathBuf)> {
    let lists_memory = |list: &str| list.split(',').any(|item| item == "memory");
    let mut groups = groups.lines().filter_map(|line| line.split_once(':')?.1.split_once(':'));
    // A system may have both versions, and then the first has the controllers that it lists.
    let in_version_1 = groups.clone().find(|(controllers, _)| lists_memory(controllers));
    let (_, own) =
        in_version_1.or_else(|| groups.find(|(controllers, _)| controllers.is_empty()))?;
    mounts.lines().find_map(|line| {
        let fields = Vec::from_iter(line.split(' '));
        let [_, _, _, top, folder, .., kind, _, options] = fields[..] else { return None };
        let is_wanted = match in_version_1 {
            Some(_) => kind == "cgroup" && lists_memory(options),
            None => kind == "cgroup2",
        };
        let within = Path::new(own).strip_prefix(top).ok().filter(|_| is_wanted)?;
        Some((folder.into(), within.into()))
    })
}

fn limit_of(group: &Path) -> Option<Limit> {
    // Cached files count against the limit too, but the kernel drops them before it kills.
    const FILE_AND_USES: [(&str, [&str; 2]); 2] = [
        ("memory.max", ["anon ", "shmem "]),
        ("memory.limit_in_bytes", ["total_rss ", "total_shmem "]),
    ];
    FILE_AND_USES.into_iter().find_map(|(file, uses)| {
        let bytes = number_after(&read(group.join(file))?, "")?;
        let numbers = read(group.join("memory.stat")).unwrap_or_default();
        let used: u64 = uses.iter().filter_map(|label| number_after(&numbers, label)).sum();
        Some(Limit { name: "the cgroup of this job", bytes, taken: used + SPARE_IN_A_CGROUP })
    })
}

fn read(file: impl AsRef<Path>) -> Option<String> {
    Some(String::from_utf8_lossy(&std::fs::read(file).ok()?).into())
}

/// The number on the line that starts with `label`. A word such as `unlimited` or `max` gives `None`.
fn number_after(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}
