//! Gives a new file the access of the one that it replaces, and never more.

use std::fs::{File, Metadata, OpenOptions, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};

use xattr::FileExt;

const SET_USER_ID: u32 = 0o4000;
const SET_GROUP_ID: u32 = 0o2000;
const GROUP: u32 = 0o070;
const OTHERS: u32 = 0o007;

/// Where Linux keeps a file's ACL.
const ACL: &str = "system.posix_acl_access";

/// These grant rights to, or vouch for, the old content alone.
const OF_THE_CONTENT: [&str; 3] = ["security.capability", "security.ima", "security.evm"];

pub(super) fn for_owner_alone() -> OpenOptions {
    let mut options = File::options();
    options.mode(0o600);
    options
}

pub(super) fn copy(old: &File, metadata: &Metadata, new: &File) -> io::Result<()> {
    // Only a privileged process may give a file away, and others only to a group of their own.
    // What has been kept is read back below.
    fchown(new, None, Some(metadata.gid())).ok();
    fchown(new, Some(metadata.uid()), None).ok();
    let now = new.metadata()?;
    let keeps_owner = now.uid() == metadata.uid();
    let keeps_group = now.gid() == metadata.gid();

    copy_extended_attributes(old, new);
    // The folder may have given the new file an ACL that the old one did not have.
    if let Ok(Some(_)) = new.get_xattr(ACL) {
        new.remove_xattr(ACL)?;
    }
    let acl = old.get_xattr(ACL).ok().flatten();
    // An ACL speaks of the owning group, so under another one it would let others in.
    let loses_acl = acl.is_some_and(|acl| !keeps_group || new.set_xattr(ACL, &acl).is_err());
    let mode = narrowed(metadata.mode(), keeps_owner, keeps_group, loses_acl);
    new.set_permissions(Permissions::from_mode(mode))
}

/// A file system may have none, and a process may lack the right to read or to set some.
fn copy_extended_attributes(old: &File, new: &File) {
    for name in old.list_xattr().into_iter().flatten() {
        let is_copied = name != ACL && !OF_THE_CONTENT.iter().any(|left_out| name == *left_out);
        if is_copied && let Some(value) = old.get_xattr(&name).ok().flatten() {
            new.set_xattr(&name, &value).ok();
        }
    }
}

/// The old mode, less whatever would now grant something to someone who did not have it.
fn narrowed(mut mode: u32, keeps_owner: bool, keeps_group: bool, loses_acl: bool) -> u32 {
    if !keeps_owner {
        mode &= !SET_USER_ID;
    }
    if !keeps_group {
        // The old group's members are now among the others, and some others are in the new group.
        let both = mode >> 3 & mode & OTHERS;
        mode = mode & !(SET_GROUP_ID | GROUP | OTHERS) | both << 3 | both;
    }
    if loses_acl {
        // The ACL may have kept anyone out.
        mode &= !(GROUP | OTHERS);
    }
    mode & 0o7777
}

#[cfg(test)]
mod tests {
    use super::narrowed;

    #[test]
    fn what_is_not_kept_grants_nothing() {
        assert_eq!(narrowed(0o106_754, true, true, false), 0o6754);
        assert_eq!(narrowed(0o6754, false, true, false), 0o2754);
        assert_eq!(narrowed(0o6754, true, false, false), 0o4744);
        assert_eq!(narrowed(0o606, true, false, false), 0o600);
        assert_eq!(narrowed(0o664, true, true, true), 0o600);
    }
}
