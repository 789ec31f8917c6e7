# Wraps a prefix that packaging/build has filled. That script defines the macros named ripbar_*.

# The binary may be for another machine, so rpmbuild's tools must leave it alone.
%global __os_install_post %{nil}
%global debug_package %{nil}
%global _build_id_links none
# Systems as old as that glibc cannot unpack zstd.
%global _binary_payload w9.gzdio
%global _build_name_fmt %%{NAME}-%%{VERSION}-%%{RELEASE}.%%{ARCH}.rpm
%global _buildhost localhost
%global use_source_date_epoch_as_buildtime 1
%global clamp_mtime_to_source_date_epoch 1

Name: ripbar
Version: %{ripbar_version}
Release: 1
Summary: %(sed '1s/^./\U&/; q' '%{ripbar_description}')
License: MIT
AutoReqProv: no
Requires: glibc >= %{ripbar_glibc}

%description
%(sed 1,2d '%{ripbar_description}')

%install
cp -R '%{ripbar_prefix}' '%{buildroot}/usr'
gzip -9n '%{buildroot}'/usr/share/man/man*/*

%files
%defattr(-,root,root)
/usr/bin/ripbar
/usr/share/bash-completion/completions/ripbar
/usr/share/fish/vendor_completions.d/ripbar.fish
/usr/share/zsh/site-functions/_ripbar
/usr/share/ripbar
%doc /usr/share/doc/ripbar
%doc /usr/share/man/man*/ripbar*
