// Package profiletabs reads and writes the custom tabs of a user's profile page.
// Call [Load] or [Resolve] for the tabs, each with the filter for its events. To
// change the tabs, edit the page's [List] and sign it with moot.Sign.
//
// A tab's filter may use variables. [Me] is the profile's owner. A [Variable], such
// as [Follows], expands to the values of one tag in another event.
//
// Spec: "Kind 16769: Profile Tabs" in Agora's NIP.md, https://github.com/2ro/eranos.
package profiletabs
